package io.churnline.features;

import java.util.ArrayList;
import java.util.List;

/** One customer's active days in order, over which measures are taken for ascending dates. */
final class Timeline {
  private final int width;
  private final List<Integer> days = new ArrayList<>();
  private final List<Object[]> cells = new ArrayList<>();

  /**
   * @param width how many partials a day has, over all sources
   */
  Timeline(int width) {
    this.width = width;
  }

  /** The cells of this day, which must not be before the last one asked for. */
  Object[] cellsOn(int day) {
    if (days.isEmpty() || days.get(days.size() - 1) != day) {
      days.add(day);
      cells.add(new Object[width]);
    }
    return cells.get(cells.size() - 1);
  }

  Cursor cursor(Measure measure, int[] slots) {
    return new Cursor(measure, slots);
  }

  /** One measure, moved forward through time. It never reads a day after the as-of day. */
  final class Cursor {
    private final Measure measure;
    private final int[] slots;
    private Tally tally;
    private int start;
    private int end;

    private Cursor(Measure measure, int[] slots) {
      this.measure = measure;
      this.slots = slots;
    }

    Object valueOn(int asOfDay) {
      long firstDay = (long) asOfDay - measure.window().days() + 1;
      // A tally cannot forget a day, so it starts anew when one leaves the window.
      while (start < days.size() && days.get(start) < firstDay) {
        start++;
        tally = null;
      }
      if (tally == null) {
        tally = Tally.of(measure.operation(), slots);
        end = start;
      }
      for (; end < days.size() && days.get(end) <= asOfDay; end++) {
        tally.add(days.get(end), cells.get(end));
      }
      return tally.value(asOfDay);
    }
  }
}
