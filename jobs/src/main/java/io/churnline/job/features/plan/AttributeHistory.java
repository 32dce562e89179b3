package io.churnline.job.features.plan;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.Map;
import java.util.NavigableMap;

/**
 * Whether an attribute table with a time column keeps its past. One that has a single row for each
 * customer does not, whichever column dates that row: it shows today's values, as an undated one
 * does.
 *
 * @param from fingerprint of the rows that were counted
 * @param through the last day of those
 * @param laterRows how many of them are not their customer's first
 */
record AttributeHistory(String from, LocalDate through, long laterRows, boolean shown) {
  // Fewer later rows than this are customers who were entered twice.
  private static final double LEAST_SHARE = 0.05;

  /**
   * @param earlier what an earlier run found, or null
   */
  static AttributeHistory of(
      JobContext context, CleanSnapshot clean, String source, AttributeHistory earlier) {
    Snapshot<Stamps.Cleaned> table = clean.table(source);
    NavigableMap<LocalDate, String> days = clean.slicesByDay(source);
    LocalDate last = days.isEmpty() ? CleanSnapshot.ALWAYS : days.lastKey();
    long rows = days.values().stream().mapToLong(table::rows).sum();
    // New days only add later rows, so a history is not counted again for each.
    if (earlier != null
        && earlier.through() != null
        && earlier.from().equals(digest(table, days.headMap(earlier.through(), true)))
        && (earlier.through().equals(last) || earlier.laterRows() >= LEAST_SHARE * rows)) {
      return earlier;
    }
    long later =
        rows
            - table
                .read(context.spark(), days.values())
                .select(LakeColumns.CLEAN_ID)
                .distinct()
                .count();
    return new AttributeHistory(digest(table, days), last, later, later >= LEAST_SHARE * rows);
  }

  private static String digest(Snapshot<Stamps.Cleaned> table, Map<LocalDate, String> days) {
    return Fingerprint.of(
        days.values().stream().map(slice -> table.stamps().get(slice).digest()).toList());
  }
}
