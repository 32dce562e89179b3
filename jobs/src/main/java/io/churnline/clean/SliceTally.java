package io.churnline.clean;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.map_entries;
import static org.apache.spark.sql.functions.map_keys;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.substring_index;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.input.SourceSchema;
import io.churnline.lake.LakeColumns;
import io.churnline.support.Fingerprint;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What became of one slice's records. */
final class SliceTally {
  private BigDecimal hashSum = BigDecimal.ZERO;
  private long kept;
  private final Map<String, Long> rejected = new TreeMap<>();
  private final Map<String, Long> misfits = new TreeMap<>();
  private final Map<String, String> misfitExamples = new TreeMap<>();

  /** Tallies rows that have been through {@link CleanRules}, in one pass. */
  static Map<String, SliceTally> of(Dataset<Row> rows, SourceSchema schema) {
    // The line counts because it decides which of two simultaneous events is the last.
    Column hash =
        xxhash64(
            CleanRules.contentHash(schema, 0),
            col(LakeColumns.CLEAN_ID),
            col(LakeColumns.CLEAN_LINE));
    List<Row> groups =
        rows.groupBy(
                col(LakeColumns.SLICE),
                substring_index(col(TypedRows.REASON), ":", 1),
                map_keys(col(TypedRows.MISFITS)))
            .agg(
                count(lit(1)),
                sum(hash.cast("decimal(28,0)")),
                min(map_entries(col(TypedRows.MISFITS))))
            .collectAsList();
    Map<String, SliceTally> tallies = new TreeMap<>();
    groups.forEach(
        group -> tallies.computeIfAbsent(group.getString(0), slice -> new SliceTally()).add(group));
    return tallies;
  }

  private void add(Row group) {
    long rows = group.getLong(3);
    if (!group.isNullAt(1)) {
      rejected.merge(group.getString(1), rows, Long::sum);
      return;
    }
    kept += rows;
    hashSum = hashSum.add(group.getDecimal(4));
    if (!group.isNullAt(5)) {
      for (Row misfit : group.<Row>getList(5)) {
        misfits.merge(misfit.getString(0), rows, Long::sum);
        misfitExamples.putIfAbsent(misfit.getString(0), misfit.getString(1));
      }
    }
  }

  String digest() {
    return Fingerprint.of(kept, hashSum.toPlainString());
  }

  long kept() {
    return kept;
  }

  Map<String, Long> rejected() {
    return rejected;
  }

  Map<String, Long> misfits() {
    return misfits;
  }

  Map<String, String> misfitExamples() {
    return misfitExamples;
  }
}
