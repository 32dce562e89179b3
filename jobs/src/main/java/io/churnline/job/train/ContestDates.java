package io.churnline.job.train;

import io.churnline.pipeline.time.LabelWindow;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;

/**
 * The as-of dates of a contest over time. With a horizon of 90, a customer's label of last week
 * shares 83 days with this week's, so a model that has learnt the one nearly knows the other.
 *
 * @param judgedFrom the held-out customers are judged from this date on. It lies after the newest
 *     example if the champion has learnt something of every label
 * @param heldOutFrom the challenger does not learn from those customers from this date on
 */
record ContestDates(LocalDate judgedFrom, LocalDate heldOutFrom) {
  private static final int MOST_DAYS_JUDGED = 28;

  /**
   * @param dates of the challenger's examples
   * @param championsLast the newest as-of date that the champion learnt from
   * @param championHeldOut whether it went without the same customers, as every challenger does
   */
  static ContestDates of(
      LabelWindow window,
      NavigableSet<LocalDate> dates,
      LocalDate championsLast,
      boolean championHeldOut) {
    LocalDate unknown = championHeldOut ? championsLast.plusDays(1) : window.lastDay(championsLast);
    LocalDate recent = dates.last().minusDays(MOST_DAYS_JUDGED - 1);
    LocalDate first =
        Objects.requireNonNullElse(
            dates.ceiling(Collections.max(List.of(unknown, recent))), dates.last().plusDays(1));
    return new ContestDates(first, window.newestMature(first).plusDays(1));
  }
}
