package io.churnline.run.result;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Dataset;
import io.churnline.job.Stage;
import io.churnline.lake.Lake;
import io.churnline.lake.table.Table;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a job reads and writes. It follows from the settings, so it is known for a job that failed
 * or found nothing to do. Of the lake, only the tables that other tools may read are named.
 */
public record Lineage(List<Dataset> inputs, List<Dataset> outputs) {
  public static Map<String, Lineage> byJob(Pipeline pipeline, Lake lake) {
    return Stream.of(Stage.values())
        .collect(Collectors.toMap(Stage::command, job -> of(job, pipeline, lake)));
  }

  static Lineage of(Stage job, Pipeline pipeline, Lake lake) {
    Places all = new Places(pipeline, lake);
    List<Dataset> features = all.table(lake.features());
    List<Dataset> labels = all.table(lake.labels());
    List<Dataset> scores = all.table(lake.scores());
    List<Dataset> models = all.folder("models");
    return switch (job) {
      case INGEST -> new Lineage(all.sources(), all.ofEachSource(lake::raw));
      case CLEAN ->
          new Lineage(
              all.ofEachSource(lake::raw),
              joined(all.ofEachSource(lake::clean), all.ofEachSource(lake::rejects)));
      case FEATURES -> new Lineage(all.cleanWith(Trait.GIVES_FEATURES), joined(features, labels));
      case TRAIN -> new Lineage(joined(features, labels, all.contacts()), models);
      case SCORE ->
          new Lineage(
              joined(features, models, all.cleanWith(Trait.READ_AHEAD)),
              joined(scores, all.contacts()));
      case REPORT ->
          new Lineage(
              joined(
                  all.ofEachSource(lake::clean), features, labels, models, scores, all.contacts()),
              joined(all.table(lake.monitoring()), all.folder("reports")));
      case PUBLISH ->
          new Lineage(
              joined(scores, all.contacts(), all.cleanWith(Trait.READ_AHEAD)), all.published());
    };
  }

  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only read.
  private static List<Dataset> joined(List<Dataset>... lists) {
    return Stream.of(lists).flatMap(List::stream).toList();
  }

  private record Places(Pipeline pipeline, Lake lake) {
    List<Dataset> sources() {
      return pipeline.sources().keySet().stream()
          .map(
              name -> Connectors.source(pipeline.source(name), lake.configuration()).datasets(name))
          .flatMap(List::stream)
          .distinct()
          .toList();
    }

    List<Dataset> published() {
      return pipeline.publish().stream().map(Connectors::dataset).toList();
    }

    List<Dataset> ofEachSource(Function<String, Table<?>> kind) {
      return pipeline.sources().keySet().stream()
          .flatMap(source -> table(kind.apply(source)).stream())
          .toList();
    }

    List<Dataset> cleanWith(Trait trait) {
      return pipeline.sources().keySet().stream()
          .filter(source -> pipeline.role(source).has(trait))
          .flatMap(source -> table(lake.clean(source)).stream())
          .toList();
    }

    List<Dataset> contacts() {
      return pipeline.campaign() == null ? List.of() : table(lake.contacts());
    }

    List<Dataset> table(Table<?> table) {
      return folder(table.name());
    }

    List<Dataset> folder(String name) {
      return List.of(Dataset.at(lake + "/" + name));
    }
  }
}
