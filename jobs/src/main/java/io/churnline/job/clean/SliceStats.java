package io.churnline.job.clean;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.support.Fingerprint;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.lang3.StringUtils;

/** What became of one slice's records. */
final class SliceStats implements Serializable {
  // The counts go into the Delta log with every slice.
  private static final int MOST_COUNTED = 1_000;

  private long hashSum;
  long kept;
  long late;
  // How many values each column has, in the order of the schema.
  private long[] filled = new long[0];
  private final Map<String, Long> broken = new TreeMap<>();
  final Map<String, Long> rejected = new TreeMap<>();
  final Map<String, Long> misfits = new TreeMap<>();
  final Map<String, String> misfitExamples = new TreeMap<>();

  final PeriodFacts.Tally periods = new PeriodFacts.Tally();

  void keep(long hash, TypedRecord record) {
    Object[] values = record.values();
    filled = filled.length < values.length ? Arrays.copyOf(filled, values.length) : filled;
    for (int i = 0; i < values.length; i++) {
      filled[i] += values[i] == null ? 0 : 1;
    }
    kept++;
    hashSum += hash;
    record.misfits().forEach((column, text) -> misfit(column, 1, text));
  }

  void countBroken(List<String> checks) {
    checks.forEach(check -> broken.merge(check, 1L, Long::sum));
  }

  /** Null if no row was rejected by a check. */
  Map<String, Long> broken() {
    return broken.isEmpty() ? null : broken;
  }

  /** For each column that has values, how many. Null for a slice with very many such columns. */
  Map<String, Long> fits(SourceSchema schema) {
    Map<String, Long> fits = new TreeMap<>();
    for (int i = 0; i < filled.length; i++) {
      if (filled[i] > 0) {
        fits.put(schema.columns().get(i).name(), filled[i]);
      }
    }
    return fits.size() > MOST_COUNTED ? null : fits;
  }

  void reject(String reason) {
    rejected.merge(StringUtils.substringBefore(reason, ':'), 1L, Long::sum);
  }

  SliceStats merge(SliceStats other) {
    kept += other.kept;
    late += other.late;
    filled = Arrays.copyOf(filled, Math.max(filled.length, other.filled.length));
    for (int i = 0; i < other.filled.length; i++) {
      filled[i] += other.filled[i];
    }
    other.broken.forEach((check, rows) -> broken.merge(check, rows, Long::sum));
    periods.addAll(other.periods);
    hashSum += other.hashSum;
    other.rejected.forEach((reason, rows) -> rejected.merge(reason, rows, Long::sum));
    other.misfits.forEach((column, rows) -> misfit(column, rows, other.misfitExamples.get(column)));
    return this;
  }

  private void misfit(String column, long rows, String example) {
    misfits.merge(column, rows, Long::sum);
    misfitExamples.merge(column, example, (a, b) -> a.compareTo(b) <= 0 ? a : b);
  }

  String digest() {
    return Fingerprint.of(kept, hashSum);
  }
}
