package io.churnline.pipeline.time;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Time as one log has seen it: it stands still while the feed is down. Days count from 1970.
 *
 * <p>Say the feed was down from April 20 to May 3. As of May 10, a window of 28 days then reaches
 * back to March 30, and someone who last came on April 19 has been silent for 7 days.
 */
public final class FeedClock implements Serializable {
  /** That of a log with no outage. */
  public static final FeedClock CALENDAR = new FeedClock(new TreeMap<>(), List.of());

  // A weekend within an outage lacks next to nothing, and passes as any weekend does.
  private static final double LEAST_TO_STOP = 0.25;
  private static final double ROUNDING = 1e-9;

  /** The records that a day of an outage lacks and has. Those of a mean day are 1. */
  record Day(double lacking, double present) implements Serializable {}

  private final NavigableMap<Integer, Day> outages;
  // The same for each usual weekday, from Monday.
  private final List<Double> week;
  private final int[] stopped;

  FeedClock(NavigableMap<Integer, Day> outages, List<Double> week) {
    this.outages = outages;
    this.week = week;
    this.stopped =
        outages.keySet().stream()
            .filter(day -> outages.get(day).lacking() >= LEAST_TO_STOP)
            .mapToInt(day -> day)
            .toArray();
  }

  /** The day's number, with the days on which the clock stood left out. */
  public int tick(int day) {
    int place = Arrays.binarySearch(stopped, day);
    return day - (place < 0 ? -place - 1 : place + 1);
  }

  /** Where a window begins if it is to hold the records of so many usual days. */
  public int firstDay(int lastDay, int days) {
    int first = lastDay - days + 1;
    double lacking =
        outages.subMap(first, true, lastDay, true).values().stream()
            .mapToDouble(Day::lacking)
            .sum();
    while (lacking > ROUNDING && lacking > present(first - 1) / 2) {
      lacking -= present(--first);
    }
    return first;
  }

  private double present(int day) {
    if (outages.containsKey(day)) {
      return outages.get(day).present();
    }
    return week.get(weekday(LocalDate.ofEpochDay(day)));
  }

  /** From 0 for Monday. */
  static int weekday(LocalDate day) {
    return day.getDayOfWeek().getValue() - 1;
  }
}
