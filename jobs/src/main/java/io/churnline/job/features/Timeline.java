package io.churnline.job.features;

import io.churnline.job.features.plan.Measure;
import io.churnline.job.features.plan.Operation;
import io.churnline.job.features.plan.PeriodFeatures;
import io.churnline.job.periods.Period;
import io.churnline.job.periods.Subscriber;
import io.churnline.pipeline.time.FeedClock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.ListIterator;

/** One customer's active days in order, over which measures are taken for ascending dates. */
final class Timeline {
  private final int width;
  private final List<Integer> days = new ArrayList<>();
  private final List<Object[]> cells = new ArrayList<>();
  private final PeriodFeatures billing;
  private final List<Cursor> cursors;
  private boolean resumed;
  private List<Period> periods = List.of();
  private Subscriber subscriber;

  /**
   * @param width how many partials a day has, over all sources
   * @param billing null unless churn is read from periods
   * @param slots for each measure, where its partials are among a day's cells
   */
  Timeline(int width, PeriodFeatures billing, List<Measure> measures, int[][] slots) {
    this.billing = billing;
    this.width = width;
    this.cursors = new ArrayList<>(slots.length);
    for (int i = 0; i < slots.length; i++) {
      cursors.add(new Cursor(i, measures.get(i), slots[i]));
    }
  }

  void subscribe(List<Period> versions) {
    periods = versions;
  }

  /** The cells of this day, which must not be before the last one asked for. */
  Object[] cellsOn(int day) {
    if (days.isEmpty() || days.get(days.size() - 1) != day) {
      days.add(day);
      cells.add(new Object[width]);
    }
    return cells.get(cells.size() - 1);
  }

  /** The value of the measure at this place. Days must not go back from one call to the next. */
  Object valueOn(AsOfWindows date, int measure) {
    return cursors.get(measure).valueOn(date);
  }

  boolean hasDaysBy(int day) {
    return resumed || (!days.isEmpty() && days.get(0) <= day);
  }

  /**
   * The running totals of the measures over all history at the end of the last day that no window
   * reaches, and then the days after it, as they are.
   */
  byte[] fold(AsOfWindows date) {
    int lastSummed = date.lastSummed();
    List<Object> fold = new ArrayList<>();
    for (Cursor cursor : cursors) {
      if (cursor.hasTotal()) {
        cursor.moveTo(date, lastSummed).save(fold);
      }
    }
    for (int i = 0; i < days.size(); i++) {
      if (days.get(i) > lastSummed && days.get(i) <= date.day()) {
        fold.add((long) days.get(i));
        Collections.addAll(fold, cells.get(i));
      }
    }
    return PackedCells.pack(fold);
  }

  /** Goes on from what {@link #fold} gave. To be called before any day is added. */
  void resume(byte[] fold) {
    resumed = true;
    List<Object> all = Arrays.asList(PackedCells.unpack(fold));
    ListIterator<Object> saved = all.listIterator();
    for (Cursor cursor : cursors) {
      if (cursor.hasTotal()) {
        cursor.folded = all.subList(saved.nextIndex(), all.size());
        cursor.tally = WindowAccumulator.of(cursor.measure.operation(), cursor.slots);
        cursor.tally.restore(saved);
      }
    }
    while (saved.hasNext()) {
      Arrays.setAll(cellsOn(((Long) saved.next()).intValue()), slot -> saved.next());
    }
  }

  /** One measure, moved forward through time. It never reads a day after the as-of day. */
  private final class Cursor {
    private final int place;
    private final Measure measure;
    private final int[] slots;
    // Begins with its total, if it has one in a fold.
    private List<Object> folded;
    private WindowAccumulator tally;
    private int start;
    private int end;
    // The last day that was added to the tally, and what the clock then showed for it.
    private int lastAdded = AsOfWindows.ALWAYS;
    private int lastTick = AsOfWindows.ALWAYS;

    private Cursor(int place, Measure measure, int[] slots) {
      this.place = place;
      this.measure = measure;
      this.slots = slots;
    }

    private boolean hasTotal() {
      return measure.window().coversAll() && measure.operation() != Operation.PERIODS;
    }

    Object valueOn(AsOfWindows date) {
      int day = date.day();
      if (measure.operation() == Operation.PERIODS) {
        if (subscriber == null || subscriber.day() != day) {
          subscriber = new Subscriber(periods, day, billing.grace());
        }
        return billing.valueOf(measure, subscriber);
      }
      // An age is that of a date in a record, which no outage changes.
      return moveTo(date, day - measure.lagDays())
          .value(measure.operation() == Operation.AGE ? day : date.clock(place).tick(day));
    }

    private WindowAccumulator moveTo(AsOfWindows date, int lastDay) {
      FeedClock clock = date.clock(place);
      int firstDay = date.firstDay(place);
      // An outage that has come to light takes a window back, and renumbers the days in it.
      if ((start > 0 && days.get(start - 1) >= firstDay) || clock.tick(lastAdded) != lastTick) {
        start = 0;
        tally = null;
      }
      // A tally cannot forget a day, so it starts anew when one leaves the window.
      while (start < days.size() && days.get(start) < firstDay) {
        start++;
        tally = null;
      }
      if (tally == null) {
        tally = WindowAccumulator.of(measure.operation(), slots);
        if (folded != null) {
          tally.restore(folded.iterator());
        }
        end = start;
      }
      for (; end < days.size() && days.get(end) <= lastDay; end++) {
        lastAdded = days.get(end);
        lastTick = clock.tick(lastAdded);
        tally.add(lastTick, cells.get(end));
      }
      return tally;
    }
  }
}
