package io.churnline.job.clean;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.clean.ReplacedRows.Cause;
import io.churnline.job.clean.ReplacedRows.Version;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Partitions;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * Of the rows with one key, the last stands, unless it is a delete. An update may be of any earlier
 * day, so this reads all files.
 */
final class KeyedVersions {
  private KeyedVersions() {}

  static ReplacedRows of(
      SparkSession spark,
      Snapshot<Stamps.RawFile> raw,
      RawSource source,
      SourceSchema schema,
      List<String> key) {
    boolean changes = source.isChangeLog();
    Map<String, Integer> ranks = source.ranks();
    List<String> columns = key.stream().map(ColumnNames::key).toList();
    Set<String> files = new HashSet<>(source.files().keySet());
    files.removeAll(source.copies().keySet());
    long rows = files.stream().mapToLong(raw::rows).sum();
    return raw.read(spark, files)
        .javaRDD()
        .mapPartitionsToPair(records -> versions(records, source, schema, columns, ranks))
        .groupByKey(Partitions.forRows(spark, rows))
        .values()
        .aggregate(
            new ReplacedRows(),
            (replaced, versions) -> judge(versions, changes, replaced),
            ReplacedRows::merge);
  }

  private static Iterator<Tuple2<List<String>, Version>> versions(
      Iterator<Row> records,
      RawSource source,
      SourceSchema schema,
      List<String> columns,
      Map<String, Integer> ranks) {
    RawRecordParser parser = new RawRecordParser(source, schema);
    RowHashes hashes = new RowHashes(schema, source);
    return Streams.of(records)
        .map(
            record -> {
              CleanRow row = parser.of(RawRow.of(record));
              List<String> key = parser.typer().key(columns);
              if (key == null) {
                return null;
              }
              // Each snapshot of a customer table has its own rows.
              key.add(source.source().dated() ? "" : row.slice());
              RawRow raw = row.raw();
              long content = row.reason() == null ? hashes.own(row)[0] : raw.text().hashCode();
              return new Tuple2<>(
                  key,
                  new Version(
                      raw.fileId(),
                      ranks.get(raw.fileId()),
                      raw.row(),
                      row.slice(),
                      content,
                      parser.typer().deletes()));
            })
        .filter(Objects::nonNull)
        .iterator();
  }

  private static ReplacedRows judge(Iterable<Version> all, boolean changes, ReplacedRows replaced) {
    List<Version> versions = Streams.of(all).sorted(Version.OLDEST_FIRST).toList();
    Version last = versions.get(versions.size() - 1);
    boolean stands = false;
    for (Version version : versions) {
      if (version.deletes()) {
        continue;
      }
      if (last.deletes()) {
        replaced.add(version, Cause.DELETED);
      } else if (version.content() != last.content()) {
        boolean twins = !changes && version.fileId().equals(last.fileId());
        replaced.add(version, twins ? Cause.CONFLICTING : Cause.UPDATED);
      } else if (stands) {
        replaced.add(version, Cause.REPEATED);
      } else {
        // The first copy, so that a row that is only sent again changes nothing.
        stands = true;
      }
    }
    return replaced;
  }
}
