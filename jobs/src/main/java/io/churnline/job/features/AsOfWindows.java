package io.churnline.job.features;

import io.churnline.job.features.plan.Measure;
import io.churnline.pipeline.time.FeedClock;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What each measure of a sweep looks at on one as-of date. Features pass over the outages of their
 * log. The cohort's rules go by the calendar.
 */
final class AsOfWindows implements Serializable {
  /** The first day of a window over all history. */
  static final int ALWAYS = Integer.MIN_VALUE;

  private final int day;
  private final FeedClock[] clocks;
  private final int[] firstDays;

  /**
   * @param clocks one for each measure
   */
  AsOfWindows(int day, List<Measure> measures, List<FeedClock> clocks) {
    this.day = day;
    this.clocks = clocks.toArray(FeedClock[]::new);
    this.firstDays = new int[measures.size()];
    Arrays.setAll(
        firstDays,
        i -> {
          Measure measure = measures.get(i);
          return measure.window().coversAll()
              ? ALWAYS
              : clocks.get(i).firstDay(day - measure.lagDays(), measure.window().days());
        });
  }

  int day() {
    return day;
  }

  FeedClock clock(int measure) {
    return clocks[measure];
  }

  int firstDay(int measure) {
    return firstDays[measure];
  }

  /** The last day that no window reaches back to. */
  int lastSummed() {
    return Arrays.stream(firstDays).filter(first -> first != ALWAYS).min().orElse(day + 1) - 1;
  }

  /**
   * Whether the fold of an earlier date will do for this one. It will not if an outage that has
   * come to light since reaches back into its totals.
   */
  boolean canResume(AsOfWindows fold) {
    int summed = fold.lastSummed();
    return lastSummed() >= summed
        && IntStream.range(0, clocks.length)
            .allMatch(i -> clocks[i].tick(summed) == fold.clocks[i].tick(summed));
  }
}
