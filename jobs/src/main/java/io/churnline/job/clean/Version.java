package io.churnline.job.clean;

import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Partitions;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.collections4.SetUtils;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * One version of a row.
 *
 * @param rank of its file, in the order in which they were written
 * @param content a hash of its values
 */
record Version(String fileId, int rank, long row, String slice, long content, boolean deletes)
    implements Serializable {
  static final Comparator<Version> OLDEST_FIRST =
      Comparator.comparingInt(Version::rank).thenComparingLong(Version::row);

  /** What the versions of one row have in common. */
  interface Key extends Serializable {
    /** Null for a record that is the version of none. The typer still holds it. */
    List<String> of(CleanRow row, RecordTyper typer);
  }

  /** The records of the source's files, grouped by their keys. Copies of files are passed over. */
  static JavaRDD<Iterable<Version>> grouped(
      SparkSession spark,
      Snapshot<Stamps.RawFile> raw,
      RawSource source,
      SourceSchema schema,
      Key key) {
    Map<String, Integer> ranks = source.ranks();
    Set<String> files = SetUtils.difference(ranks.keySet(), source.copies().keySet());
    return raw.read(spark, files)
        .javaRDD()
        .mapPartitionsToPair(
            records -> {
              RawRecordParser parser = new RawRecordParser(source, schema);
              RowHashes hashes = new RowHashes(schema, source);
              return Streams.of(records)
                  .map(record -> parser.of(RawRow.of(record)))
                  .flatMap(
                      row ->
                          Stream.ofNullable(key.of(row, parser.typer()))
                              .map(same -> new Tuple2<>(same, of(row, parser, hashes, ranks))))
                  .iterator();
            })
        .groupByKey(Partitions.forRows(spark, files.stream().mapToLong(raw::rows).sum()))
        .values();
  }

  private static Version of(
      CleanRow row, RawRecordParser parser, RowHashes hashes, Map<String, Integer> ranks) {
    RawRow raw = row.raw();
    long content = row.reason() == null ? hashes.own(row)[0] : raw.text().hashCode();
    int rank = ranks.get(raw.fileId());
    return new Version(
        raw.fileId(), rank, raw.row(), row.slice(), content, parser.typer().deletes());
  }
}
