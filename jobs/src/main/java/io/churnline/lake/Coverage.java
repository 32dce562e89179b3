package io.churnline.lake;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.NavigableSet;
import java.util.TreeSet;

/** The days for which one source has records, and which labels that is enough for. */
public record Coverage(NavigableSet<LocalDate> days, boolean gapsAreNormal) {

  /**
   * Whether the data known on {@code today} covers the label of {@code asOfDate}. Where it does
   * not, silence would read as churn.
   *
   * <p>As of March 1 with a horizon of 14, the label covers March 2 to 15, and March 15 is the
   * first day on which it can be mature.
   */
  public boolean covers(LocalDate asOfDate, int horizon, LocalDate today) {
    LocalDate end = asOfDate.plusDays(horizon);
    LocalDate last = days.floor(today);
    if (end.isAfter(today) || last == null) {
      return false;
    }
    int daysWithData = days.subSet(asOfDate, false, end, true).size();
    if (!gapsAreNormal) {
      return !last.isBefore(end) && 2 * daysWithData >= horizon;
    }
    // Quiet days are normal only in runs about as long as the feed has shown before.
    long usualGap = Math.max(longestGap(days.headSet(asOfDate, true)), 2);
    NavigableSet<LocalDate> window = new TreeSet<>(days.subSet(asOfDate, false, end, true));
    long quietAtEnd = window.isEmpty() ? horizon : ChronoUnit.DAYS.between(window.last(), end);
    window.add(asOfDate);
    window.add(end.plusDays(1));
    return (!last.isBefore(end) || quietAtEnd <= Math.min(usualGap, horizon / 2))
        && longestGap(window) <= Math.max(usualGap, horizon / 2)
        && daysWithData > 0;
  }

  private static long longestGap(NavigableSet<LocalDate> days) {
    long longest = 0;
    LocalDate previous = null;
    for (LocalDate day : days) {
      if (previous != null) {
        longest = Math.max(longest, ChronoUnit.DAYS.between(previous, day) - 1);
      }
      previous = day;
    }
    return longest;
  }
}
