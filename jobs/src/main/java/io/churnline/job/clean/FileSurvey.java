package io.churnline.job.clean;

import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.job.JobContext;
import io.churnline.lake.RawPart;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Partitions;
import io.churnline.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.commons.collections4.SetUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import scala.Tuple2;

/** A first pass over files that are not cleaned yet: where their records go, and what they hold. */
final class FileSurvey implements Serializable {
  /** For each file id, the slices that its records fall in. */
  final Map<String, Set<String>> slices = new HashMap<>();

  /** The files that have nearly all of their records on one day. */
  final Set<String> ofOneDay = new HashSet<>();

  /** What the columns hold, from which their types are settled. */
  SchemaDraft columns = SchemaDraft.EMPTY;

  private final Map<String, Long> rows = new HashMap<>();
  // Files that were skimmed on trust in others, and turned out to be as early as those.
  private final Set<String> competing = new HashSet<>();

  /** Some records of one file. */
  private record Part(Map<LocalDate, Long> rowsByDay, SchemaInference columns)
      implements Serializable {
    Part merge(Part other) {
      other.rowsByDay.forEach((day, count) -> rowsByDay.merge(day, count, Long::sum));
      return new Part(rowsByDay, columns.merge(other.columns));
    }
  }

  /**
   * The earliest file that has a column settles it, so files of later days are only skimmed.
   *
   * @param settled by the source's other files. If the result does not just extend it, all files
   *     must be surveyed anew
   */
  static FileSurvey of(
      JobContext context, Snapshot<Stamps.RawFile> raw, RawSource files, SourceSchema settled) {
    Function<RawSource, FileSurvey> thorough = some -> pass(context, raw, some, SchemaDraft.EMPTY);
    Set<String> later = new HashSet<>(files.files().keySet());
    later.removeIf(id -> !files.source().dated() || files.files().get(id).namedDay() == null);
    if (settled.columns().isEmpty()) {
      later.stream()
          .min(Comparator.comparing(id -> files.files().get(id).namedDay()))
          .ifPresent(later::remove);
    }
    FileSurvey survey =
        thorough.apply(files.only(SetUtils.difference(files.files().keySet(), later)));
    SchemaDraft known = SchemaDraft.of(settled).and(survey.columns);
    FileSurvey skimmed = pass(context, raw, files.only(later), known);
    survey.and(skimmed).and(thorough.apply(files.only(skimmed.competing)));
    // Spellings were not gathered for a column that has become one of categories meanwhile.
    boolean holds = known.and(survey.columns).settle().hasCategoriesAs(known.settle());
    return holds ? survey : thorough.apply(files);
  }

  long rows(String slice) {
    return rows.getOrDefault(slice, 0L);
  }

  private static FileSurvey pass(
      JobContext context, Snapshot<Stamps.RawFile> raw, RawSource files, SchemaDraft known) {
    if (files.files().isEmpty()) {
      return new FileSurvey();
    }
    context.console().progress("Surveying " + Words.counted(files.files().size(), "file"));
    JavaSparkContext cluster = JavaSparkContext.fromSparkContext(context.spark().sparkContext());
    Broadcast<RawSource> source = cluster.broadcast(files);
    Broadcast<SerializableConfiguration> conf = context.configurationForTasks();
    List<RawPart> parts =
        files.files().keySet().stream().flatMap(id -> RawPart.of(raw, id).stream()).toList();
    int tasks = Partitions.forRows(context.spark(), parts.stream().mapToLong(RawPart::rows).sum());
    JavaPairRDD<String, Part> surveyed =
        cluster
            .parallelize(parts, Math.min(parts.size(), tasks))
            .mapToPair(
                part ->
                    new Tuple2<>(
                        part.fileId(), read(part, source.value(), known, conf.value().value())));
    return (parts.size() > files.files().size() ? surveyed.reduceByKey(Part::merge) : surveyed)
        .aggregate(
            new FileSurvey(),
            (all, file) -> all.add(file._1(), file._2(), source.value()),
            FileSurvey::and);
  }

  private static Part read(RawPart part, RawSource source, SchemaDraft known, Configuration conf) {
    Stamps.RawFile file = source.files().get(part.fileId());
    SchemaInference columns =
        new SchemaInference(
            source.pipeline(), source.name(), file.input(), file.layout(), file.scoring());
    columns.relyOn(known);
    Map<LocalDate, Long> days = new HashMap<>();
    part.forEach(conf, record -> days.merge(columns.add(record.text()), 1L, Long::sum));
    return new Part(days, columns);
  }

  private FileSurvey add(String id, Part file, RawSource source) {
    if (file.columns().competes()) {
      competing.add(id);
      return this;
    }
    file.rowsByDay()
        .forEach(
            (day, count) -> {
              String slice = source.sliceOf(id, day);
              slices.computeIfAbsent(id, unused -> new HashSet<>()).add(slice);
              rows.merge(slice, count, Long::sum);
            });
    if (!RollingExports.spansDays(file.rowsByDay().values())) {
      ofOneDay.add(id);
    }
    columns = columns.and(file.columns().draft());
    return this;
  }

  private FileSurvey and(FileSurvey other) {
    slices.putAll(other.slices);
    other.rows.forEach((slice, count) -> rows.merge(slice, count, Long::sum));
    competing.addAll(other.competing);
    ofOneDay.addAll(other.ofOneDay);
    columns = columns.and(other.columns);
    return this;
  }
}
