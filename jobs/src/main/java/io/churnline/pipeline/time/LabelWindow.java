package io.churnline.pipeline.time;

import java.io.Serializable;
import java.time.LocalDate;

/**
 * The days that a label looks at. As of March 1, 14 days ahead are March 2 to 15, and the label is
 * first known on March 15.
 *
 * @param days the horizon; 0 unless the label looks ahead
 * @param grace the days after those that it takes to be sure of what happened in them
 */
public record LabelWindow(Timing kind, int days, int grace) implements Serializable {
  private static final int WEEKS_IN_A_YEAR = 52;

  /** A customer table has no time axis. */
  public static final LabelWindow NONE = new LabelWindow(Timing.NONE, 0, 0);

  public static final LabelWindow PAST = new LabelWindow(Timing.PAST, 0, 0);

  public static LabelWindow ahead(int days) {
    return new LabelWindow(Timing.AHEAD, days, 0);
  }

  public LabelWindow withGrace(int more) {
    return new LabelWindow(kind, days, more);
  }

  /** A long horizon learns from as many dates as a short one, further apart: 7 weeks for a year. */
  public int daysBetweenExamples() {
    return 7 * Math.max(1, days / WEEKS_IN_A_YEAR);
  }

  /** How many days of as-of dates a model learns from, unless the pipeline says. */
  public int usualHistory() {
    return WEEKS_IN_A_YEAR * daysBetweenExamples();
  }

  /** The last day that the label depends on. */
  public LocalDate lastDay(LocalDate asOfDate) {
    return asOfDate.plusDays((long) days + grace);
  }

  /** The latest as-of date whose label can be known on {@code today}. */
  public LocalDate newestMature(LocalDate today) {
    return today.minusDays((long) days + grace);
  }
}
