package io.churnline.job.ingest;

import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.lit;

import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.job.JobContext;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/** Drops the files that are gone and whose records have come again under other file names. */
final class RedeliveredFiles {
  private static final String GROUP = "group";
  private static final String DAY = "day";
  private static final String KEY = "key";
  private static final String AGAIN = "again";

  private RedeliveredFiles() {}

  /**
   * A file is replaced if its successors have records on each of its days, and most of its
   * customers and times. So an export of the last 30 days does not take the day before them away.
   *
   * @return the names of the files that were dropped
   */
  static List<String> settle(JobContext context, String source) {
    Snapshot<Stamps.RawFile> raw = context.lake().raw(source).snapshot();
    Map<String, List<String>> successors = new TreeMap<>();
    raw.stamps().forEach((id, file) -> successors.put(id, file.successors()));
    successors.values().removeIf(ids -> ids == null || ids.isEmpty());
    if (successors.isEmpty()) {
      return List.of();
    }
    context.console().progress("Comparing removed files with new ones");
    List<String> replaced = replaced(context, source, raw, successors);
    Change<Stamps.RawFile> change = raw.change("INGEST");
    for (String id : successors.keySet()) {
      if (replaced.contains(id)) {
        change.drop(id);
      } else {
        change.restamp(id, raw.stamps().get(id).goneBefore(List.of()));
      }
    }
    change.commit();
    return replaced.stream().map(id -> raw.stamps().get(id).name()).toList();
  }

  private static List<String> replaced(
      JobContext context,
      String source,
      Snapshot<Stamps.RawFile> raw,
      Map<String, List<String>> successors) {
    // The files of one partition have the same successors, which are read once for them all.
    List<List<String>> groups = successors.values().stream().distinct().toList();
    List<Tuple2<String, Integer>> before = new ArrayList<>();
    successors.forEach((id, group) -> before.add(new Tuple2<>(id, groups.indexOf(group))));
    List<Tuple2<String, Integer>> after = new ArrayList<>();
    groups.forEach(
        group -> group.forEach(id -> after.add(new Tuple2<>(id, groups.indexOf(group)))));
    Dataset<Row> later = keys(context, source, raw, after).select(GROUP, DAY, KEY).distinct();
    Dataset<Row> days = later.select(GROUP, DAY).distinct().withColumn("covered", lit(true));
    return keys(context, source, raw, before)
        .join(later.withColumn(AGAIN, lit(true)), new String[] {GROUP, DAY, KEY}, "left")
        .join(days, new String[] {GROUP, DAY}, "left")
        .groupBy(LakeColumns.FILE_ID)
        .agg(count(KEY).as("all"), count(AGAIN).as(AGAIN), count("covered").as("covered"))
        .where("covered = `all` and 2 * again > `all`")
        .collectAsList()
        .stream()
        .map(row -> row.getString(0))
        .sorted()
        .toList();
  }

  /** The customer and time of each usable record, beside its file and that file's group. */
  private static Dataset<Row> keys(
      JobContext context,
      String source,
      Snapshot<Stamps.RawFile> raw,
      List<Tuple2<String, Integer>> members) {
    Pipeline pipeline = context.pipeline();
    Map<String, Stamps.RawFile> files = new HashMap<>(raw.stamps());
    files.keySet().retainAll(members.stream().map(Tuple2::_1).collect(Collectors.toSet()));
    SparkSession spark = context.spark();
    JavaRDD<Row> rows = raw.read(spark, files.keySet()).javaRDD();
    JavaRDD<Row> keys = rows.mapPartitions(part -> keysIn(part, pipeline, source, files));
    StructType schema =
        new StructType().add(LakeColumns.FILE_ID, "string").add(DAY, "string").add(KEY, "string");
    Dataset<Row> groups =
        spark
            .createDataset(members, Encoders.tuple(Encoders.STRING(), Encoders.INT()))
            .toDF(LakeColumns.FILE_ID, GROUP);
    return spark.createDataFrame(keys, schema).join(groups, LakeColumns.FILE_ID);
  }

  private static Iterator<Row> keysIn(
      Iterator<Row> rows, Pipeline pipeline, String source, Map<String, Stamps.RawFile> files) {
    Map<String, RecordTyper> typers = new HashMap<>();
    Function<String, RecordTyper> newTyper =
        id ->
            new RecordTyper(
                pipeline, source, SourceSchema.EMPTY, files.get(id).layout(), files.get(id).date());
    return Streams.of(rows)
        .map(RawRow::of)
        .flatMap(row -> key(row, typers.computeIfAbsent(row.fileId(), newTyper), pipeline))
        .iterator();
  }

  private static Stream<Row> key(RawRow row, RecordTyper typer, Pipeline pipeline) {
    TypedRecord record = typer.type(row.text());
    Instant time = record.time();
    String day = time == null ? "" : LocalDate.ofInstant(time, pipeline.timezone()).toString();
    String key = time + " " + Objects.requireNonNullElse(record.entityId(), row.text());
    return Stream.ofNullable(
        record.rejection() == null ? RowFactory.create(row.fileId(), day, key) : null);
  }
}
