package io.churnline.job.features.plan;

import static org.apache.spark.sql.functions.min;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Whether an attribute table with a time column keeps its past. One that has a single row for each
 * customer does not, whichever column dates that row: it shows today's values, as an undated one
 * does.
 *
 * @param from fingerprint of the rows that were examined
 * @param shownOn the first day by which customers had several rows; null if there is none
 */
record AttributeHistory(String from, LocalDate shownOn) {
  // Fewer second rows than this are customers who were entered twice.
  private static final double LEAST_SHARE = 0.01;

  /**
   * @param earlier what an earlier run found, or null
   */
  static AttributeHistory of(
      JobContext context, CleanSnapshot clean, String source, AttributeHistory earlier) {
    if (earlier != null && earlier.from().equals(digest(clean, source, earlier.shownOn()))) {
      return earlier;
    }
    Snapshot<Stamps.Cleaned> table = clean.table(source);
    Map<String, Long> newcomers = new HashMap<>();
    table
        .read(context.spark(), clean.slicesByDay(source).values())
        .groupBy(LakeColumns.CLEAN_ID)
        .agg(min(LakeColumns.SLICE).as(LakeColumns.SLICE))
        .groupBy(LakeColumns.SLICE)
        .count()
        .collectAsList()
        .forEach(day -> newcomers.put(day.getString(0), day.getLong(1)));
    long rows = 0;
    long customers = 0;
    for (Map.Entry<LocalDate, String> day : clean.slicesByDay(source).entrySet()) {
      rows += table.rows(day.getValue());
      customers += newcomers.getOrDefault(day.getValue(), 0L);
      if (rows - customers >= LEAST_SHARE * rows) {
        return new AttributeHistory(digest(clean, source, day.getKey()), day.getKey());
      }
    }
    return new AttributeHistory(digest(clean, source, null), null);
  }

  private static String digest(CleanSnapshot clean, String source, LocalDate last) {
    return Fingerprint.of(
        clean
            .slicesByDay(source)
            .headMap(Objects.requireNonNullElse(last, LocalDate.MAX), true)
            .values()
            .stream()
            .map(slice -> clean.table(source).stamps().get(slice).digest())
            .toList());
  }
}
