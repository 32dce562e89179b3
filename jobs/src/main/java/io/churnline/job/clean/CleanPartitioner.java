package io.churnline.job.clean;

import static org.apache.spark.sql.functions.col;

import io.churnline.job.JobContext;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Buckets;
import io.churnline.support.Partitions;
import io.churnline.support.spark.XxHash;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.stream.Streams;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;

/** Brings the raw records of some slices to their {@link RecordCleaner}s. */
final class CleanPartitioner {
  private static final String BUCKET = "bucket";

  private CleanPartitioner() {}

  /**
   * @param filesBySlice the ids of the files that have a record in each slice
   */
  static List<RecordCleaner.Result> run(
      JobContext context,
      Snapshot<Stamps.RawFile> raw,
      Map<String, Set<String>> filesBySlice,
      Buckets buckets,
      RecordCleaner.Setup shared) {
    JavaSparkContext cluster = JavaSparkContext.fromSparkContext(context.spark().sparkContext());
    Broadcast<RecordCleaner.Setup> setup = cluster.broadcast(shared);
    Broadcast<SerializableConfiguration> conf = context.configurationForTasks();
    Optional<List<CleanTask>> tasks =
        CleanTask.divide(filesBySlice, raw, cluster.defaultParallelism());
    if (tasks.isPresent()) {
      return cluster
          .parallelize(tasks.get(), tasks.get().size())
          .map(task -> task.clean(setup.value(), conf.value().value()))
          .collect();
    }
    Set<String> slices = new HashSet<>(filesBySlice.keySet());
    Set<String> files =
        filesBySlice.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
    long rows = files.stream().mapToLong(raw::rows).sum();

    JavaRDD<Row> addressed =
        raw.read(context.spark(), files)
            .javaRDD()
            .mapPartitions(records -> addressed(records, setup.value(), slices, buckets));
    StructType columns = RawRow.COLUMNS.add(LakeColumns.SLICE, "string").add(BUCKET, "int");
    return context
        .spark()
        .createDataFrame(addressed, columns)
        .repartition(Partitions.forRows(context.spark(), rows), col(LakeColumns.SLICE), col(BUCKET))
        .sortWithinPartitions(LakeColumns.SLICE, LakeColumns.FILE, LakeColumns.ROW)
        .javaRDD()
        .mapPartitions(
            records ->
                List.of(clean(records, setup.value(), slices, conf.value().value())).iterator())
        .collect();
  }

  private static Iterator<Row> addressed(
      Iterator<Row> records, RecordCleaner.Setup setup, Set<String> slices, Buckets buckets) {
    RawRecordParser parser = new RawRecordParser(setup.source(), setup.schema());
    return Streams.of(records)
        .map(record -> parser.of(RawRow.of(record)))
        .filter(row -> slices.contains(row.slice()))
        .map(
            row -> {
              RawRow raw = row.raw();
              // Repeats have the same customer and time. Rejects must not crowd into one task.
              long place =
                  row.reason() == null
                      ? Objects.hash(row.entityId(), row.typed().time())
                      : raw.row();
              int bucket = Math.floorMod(XxHash.of(place, 0), buckets.in(row.slice()));
              return RowFactory.create(
                  raw.fileId(), row.file(), raw.line(), raw.row(), raw.text(), row.slice(), bucket);
            })
        .iterator();
  }

  private static RecordCleaner.Result clean(
      Iterator<Row> records, RecordCleaner.Setup setup, Set<String> slices, Configuration conf) {
    try (RecordCleaner cleaner = new RecordCleaner(setup, conf)) {
      String current = null;
      while (records.hasNext()) {
        Row record = records.next();
        String slice = record.getString(RawRow.COLUMNS.size());
        if (!slice.equals(current)) {
          cleaner.finish(current);
          current = slice;
        }
        cleaner.add(RawRow.of(record), slices);
      }
      return cleaner.result();
    }
  }
}
