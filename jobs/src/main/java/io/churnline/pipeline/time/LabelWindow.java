package io.churnline.pipeline.time;

import java.time.LocalDate;

/**
 * The days that a label looks at. As of March 1, 14 days ahead are March 2 to 15, and the label is
 * first known on March 15.
 *
 * @param days the horizon; 0 unless the label looks ahead
 */
public record LabelWindow(Kind kind, int days) {
  /** A customer table has no time axis. */
  public static final LabelWindow NONE = new LabelWindow(Kind.NONE, 0);

  public static final LabelWindow PAST = new LabelWindow(Kind.PAST, 0);

  public enum Kind {
    NONE,
    PAST,
    AHEAD
  }

  public static LabelWindow ahead(int days) {
    return new LabelWindow(Kind.AHEAD, days);
  }

  public LocalDate lastDay(LocalDate asOfDate) {
    return asOfDate.plusDays(days);
  }

  /** The latest as-of date whose label can be known on {@code today}. */
  public LocalDate newestMature(LocalDate today) {
    return today.minusDays(days);
  }
}
