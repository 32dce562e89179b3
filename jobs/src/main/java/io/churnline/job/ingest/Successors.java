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
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/** Drops the files that are gone and whose records have come again under other file names. */
final class Successors {
  private static final String GROUP = "group";
  private static final String DAY = "day";
  private static final String KEY = "key";
  private static final String AGAIN = "again";

  private Successors() {}

  /**
   * A file is replaced if its successors have records on each of its days, and most of its
   * customers and times. So an export of the last 30 days does not take the day before them away.
   *
   * @return the names of the files that were dropped
   */
  static List<String> settle(JobContext context, String source) {
    Snapshot<Stamps.RawFile> raw = context.lake().raw(source).snapshot();
    Map<String, List<String>> successors = new TreeMap<>();
    raw.stamps()
        .forEach(
            (id, file) -> {
              if (file.successors() != null && !file.successors().isEmpty()) {
                successors.put(id, file.successors());
              }
            });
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
    return keys(context, source, raw, before)
        .join(later.withColumn(AGAIN, lit(true)), new String[] {GROUP, DAY, KEY}, "left")
        .join(
            later.select(GROUP, DAY).distinct().withColumn("covered", lit(true)),
            new String[] {GROUP, DAY},
            "left")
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
    JavaRDD<Row> keys =
        raw.read(context.spark(), files.keySet())
            .javaRDD()
            .mapPartitions(
                rows -> {
                  Map<String, RecordTyper> typers = new HashMap<>();
                  return Streams.of(rows)
                      .map(RawRow::of)
                      .flatMap(
                          row -> {
                            TypedRecord record =
                                typers
                                    .computeIfAbsent(
                                        row.fileId(),
                                        id ->
                                            new RecordTyper(
                                                pipeline,
                                                source,
                                                SourceSchema.EMPTY,
                                                files.get(id).layout(),
                                                files.get(id).date()))
                                    .type(row.text());
                            String day =
                                record.time() == null
                                    ? ""
                                    : LocalDate.ofInstant(record.time(), pipeline.timezone())
                                        .toString();
                            return Stream.of(
                                    RowFactory.create(
                                        row.fileId(),
                                        day,
                                        record.time()
                                            + " "
                                            + Objects.requireNonNullElse(
                                                record.entityId(), row.text())))
                                .filter(key -> record.rejection() == null);
                          })
                      .iterator();
                });
    return context
        .spark()
        .createDataFrame(
            keys,
            new StructType()
                .add(LakeColumns.FILE_ID, "string")
                .add(DAY, "string")
                .add(KEY, "string"))
        .join(
            context
                .spark()
                .createDataset(members, Encoders.tuple(Encoders.STRING(), Encoders.INT()))
                .toDF(LakeColumns.FILE_ID, GROUP),
            LakeColumns.FILE_ID);
  }
}
