package io.churnline.job.clean;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.clean.ReplacedRows.Cause;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import java.util.List;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.sql.SparkSession;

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
    List<String> columns = key.stream().map(ColumnNames::key).toList();
    boolean dated = source.source().dated();
    Version.Key sameRow =
        (row, typer) -> {
          List<String> values = typer.key(columns);
          if (values != null && !dated) {
            values.add(row.slice()); // Each snapshot of a customer table has its own rows.
          }
          return values;
        };
    return Version.grouped(spark, raw, source, schema, sameRow)
        .aggregate(
            new ReplacedRows(),
            (replaced, versions) -> judge(versions, changes, replaced),
            ReplacedRows::merge);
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
