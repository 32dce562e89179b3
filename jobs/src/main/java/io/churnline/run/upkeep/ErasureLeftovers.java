package io.churnline.run.upkeep;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lower;
import static org.apache.spark.sql.functions.min;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.FirstReleaseLogRepair;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.LogHistory;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Json;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** What is left of customers once their rows are gone: erases what it can, and names the rest. */
final class ErasureLeftovers {
  private static final int IDS_SHOWN = 5;

  private final Pipeline pipeline;
  private final Lake lake;
  private final Supplier<SparkSession> spark;
  private final List<String> ids;
  private final ErasedIds customers;
  private final Mentions unmistakable;

  /**
   * @param ids those of the customers that are known by more than their marks
   */
  ErasureLeftovers(
      Pipeline pipeline,
      Lake lake,
      Supplier<SparkSession> spark,
      List<String> ids,
      ErasedIds customers) {
    this.customers = customers;
    this.pipeline = pipeline;
    this.lake = lake;
    this.spark = spark;
    this.ids = ids;
    this.unmistakable = Mentions.ofUnmistakable(ids);
  }

  /** Returns a sentence, with the remedy, for each thing that stays in the table or its log. */
  List<String> in(Table<?> table) {
    String source = Lake.sourceOf(table);
    boolean raw = table.equals(lake.raw(source));
    boolean clean = table.equals(lake.clean(source));
    if (clean) {
      // 0.2.0 upgraded lakes without it, and a log may have been put back from an older backup.
      FirstReleaseLogRepair.run(table);
    }
    Set<String> left = new LinkedHashSet<>();
    Set<String> readings = new HashSet<>();
    // The other logs hold only fingerprints and counts.
    if (raw || table.snapshot().note(JsonNode.class).isPresent()) {
      LogHistory.search(
          table,
          json -> {
            if (raw && json.hasNonNull("reading")) {
              readings.add(json.get("reading").asText());
            }
            // A file's version holds its size, which may equal a numeric id.
            if (raw ? unmistakable.in(json.path("name")) : unmistakable.in(json)) {
              left.add(
                  "The log of %s has the id in the name of a file or a feature. Take it out of the files' names and the settings, and begin the lake anew with restore --rebuild."
                      .formatted(table.name()));
            }
          });
    }
    if (!readings.stream()
        .allMatch(reading -> RawOwners.sourceReading(reading, pipeline, source).isPresent())) {
      left.addAll(unidentifiedRecords(source));
    }
    if (clean) {
      left.addAll(rowsUnderAnotherId(source));
    }
    return new ArrayList<>(left);
  }

  /**
   * The first rules named features after any common value of a column, and the name is then in
   * schemas, logs and models. Only the rows show whose it is, so this comes before they are erased,
   * and leaves a mark for a rerun.
   */
  void markFeaturesNamedAfterThem(String source) {
    Map<String, Set<String>> kinds = new TreeMap<>();
    List<JsonNode> findings = new ArrayList<>();
    LogHistory.search(lake.daily(source), json -> findings.addAll(json.findParents("role")));
    for (JsonNode finding : findings) {
      if (finding.path("role").asText().equals("KIND")) {
        String value = finding.path("detail").asText().toLowerCase(Locale.ROOT);
        kinds.computeIfAbsent(finding.path("column").asText(), c -> new HashSet<>()).add(value);
      }
    }
    Dataset<Row> rows = lake.clean(source).snapshot().read(spark.get());
    kinds.keySet().retainAll(List.of(rows.columns()));
    Column theirs = ErasedIds.only(ids).includes(col(LakeColumns.CLEAN_ID));
    for (Map.Entry<String, Set<String>> kind : kinds.entrySet()) {
      Column value = lower(Columns.named(kind.getKey()).cast("string"));
      if (!rows.where(value.isInCollection(kind.getValue()))
          .groupBy(value)
          .agg(min(theirs).as("only_theirs"))
          .where(col("only_theirs"))
          .isEmpty()) {
        lake.keepOut(ErasedIds.only(ids).namedInFeatures());
      }
    }
  }

  List<String> featuresNamedAfterThem() {
    return Collections.disjoint(
            lake.forgotten().marks(), ErasedIds.only(ids).namedInFeatures().marks())
        ? List.of()
        : List.of(
            "A feature is named after a value that no other customer has, and logs and models keep the name. Begin the lake anew with restore --rebuild.");
  }

  /** A filter may name a customer. No job takes its meaning from the stored settings. */
  void clearSettings() {
    for (String name : lake.settings().names()) {
      JsonNode settings = storedSettings(name);
      if (unmistakable.in(settings)) {
        lake.settings().replace(name, blanked(settings).toPrettyString());
      }
    }
  }

  private JsonNode blanked(JsonNode json) {
    if (json instanceof ObjectNode object) {
      object.properties().forEach(field -> field.setValue(blanked(field.getValue())));
    } else if (json instanceof ArrayNode list) {
      for (int i = 0; i < list.size(); i++) {
        list.set(i, blanked(list.get(i)));
      }
    }
    return json.isTextual() ? TextNode.valueOf(unmistakable.blankedIn(json.asText())) : json;
  }

  private List<String> unidentifiedRecords(String source) {
    Snapshot<Stamps.RawFile> raw = lake.raw(source).snapshot();
    RawOwners owners = new RawOwners(pipeline, source, raw.stamps(), customers);
    ErasedIds marked = customers;
    Mentions any = Mentions.of(ids);
    // A number in another column is more likely an amount or a product, unless that was the id.
    boolean idChanged = publishedUnderAnotherId(source);
    Mentions sure =
        Mentions.ofUnmistakable(
            ids.stream().filter(id -> idChanged || !StringUtils.isNumeric(id)).toList());
    FilterFunction<Row> mayBeTheirs =
        row ->
            sure.in(RawOwners.text(row))
                || (owners.isUnknown(row)
                    && (any.in(RawOwners.text(row))
                        || marked.mentions().test(RawOwners.text(row))));
    long records = raw.read(spark.get()).filter(mayBeTheirs).count();
    return records == 0
        ? List.of()
        : List.of(
            "raw/%s has %s with the id, but was read with an id column or format that the pipeline no longer has. Run forget with the pipeline file as it was then."
                .formatted(source, Words.counted(records, "record")));
  }

  private boolean publishedUnderAnotherId(String name) {
    SourceSpec source = pipeline.source(name);
    return source != null
        && lake.settings().names().stream()
            .map(file -> storedSettings(file).path("sources").path(name).path("id"))
            .anyMatch(id -> id.isTextual() && !id.asText().equals(source.id()));
  }

  private JsonNode storedSettings(String file) {
    return Json.read(lake.settings().read(file).orElse("{}"), JsonNode.class);
  }

  // After a change of the id column, and before the next run, tables know customers by the old one.
  private List<String> rowsUnderAnotherId(String name) {
    SourceSpec source = pipeline.source(name);
    Snapshot<Stamps.Cleaned> clean = lake.clean(name).snapshot();
    if (source == null || source.id() == null) {
      return List.of();
    }
    String rules = Fingerprints.cleaning(pipeline, name);
    if (clean.stamps().values().stream()
        .allMatch(stamp -> RuleVersion.sameSettings(stamp.rules(), rules))) {
      return List.of();
    }
    Dataset<Row> rows = clean.read(spark.get());
    List<String> oldIds = new ArrayList<>();
    for (String column : rows.columns()) {
      if (ColumnNames.key(column).equals(ColumnNames.key(source.id()))) {
        Column theirs = ErasedIds.only(ids).includes(Columns.named(column).cast("string"));
        Dataset<Row> found = rows.where(theirs).select(LakeColumns.CLEAN_ID).distinct();
        found.takeAsList(IDS_SHOWN).forEach(row -> oldIds.add(row.getString(0)));
      }
    }
    return oldIds.isEmpty()
        ? List.of()
        : List.of(
            "clean/%s was built with another id column, and has the customer as %s. Forget that too, with the pipeline file as it was then."
                .formatted(name, String.join(", ", oldIds)));
  }
}
