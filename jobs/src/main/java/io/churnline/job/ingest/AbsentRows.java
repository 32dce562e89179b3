package io.churnline.job.ingest;

import io.churnline.connector.spi.TableRead.Continuity;
import java.io.Serializable;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/**
 * What the lake's rows that a table lacks amount to: a purge, some deletions, or more than can be
 * believed. Absence is not deletion. Only a few rows, from among many that stayed, pass for that.
 */
final class AbsentRows implements Serializable {
  /** So many rows may be deleted from a table of any size. */
  static final int FEW = 10;

  /** Or this share of its rows, if that is more. */
  private static final double SHARE = 0.02;

  /** A table without times holds no history, and a week's deletions may well be more. */
  private static final double SHARE_IF_UNDATED = 0.2;

  /** The day of rows that have none. It sorts last. */
  static final long NO_DAY = Long.MAX_VALUE;

  private static final class Day implements Serializable {
    long found;
    long absent;
    long arrived;
    long firstFound = Long.MAX_VALUE;
    long firstArrived = Long.MAX_VALUE;
    long last = Long.MIN_VALUE;

    /** Rows that took the place of others, as after a change of ids, make up for them. */
    long shortfall() {
      return Math.max(0, absent - arrived);
    }
  }

  private final NavigableMap<Long, Day> days = new TreeMap<>();
  private long newerThanTable;

  /** Rows that both have. Days count from 1970, and times are microseconds. */
  AbsentRows found(long day, long time, long rows) {
    Day counts = on(day);
    counts.found += rows;
    counts.firstFound = Math.min(counts.firstFound, time);
    counts.last = Math.max(counts.last, time);
    return this;
  }

  /** Rows that only the lake has. */
  AbsentRows absent(long day, long time, long rows, boolean areNewerThanTable) {
    Day counts = on(day);
    counts.absent += rows;
    counts.last = Math.max(counts.last, time);
    newerThanTable += areNewerThanTable ? rows : 0;
    return this;
  }

  /** A row that only the table has. */
  AbsentRows arrived(long day, long time) {
    Day counts = on(day);
    counts.arrived++;
    counts.firstArrived = Math.min(counts.firstArrived, time);
    return this;
  }

  AbsentRows merge(AbsentRows other) {
    other.days.forEach(
        (day, theirs) -> {
          Day ours = on(day);
          ours.found += theirs.found;
          ours.absent += theirs.absent;
          ours.arrived += theirs.arrived;
          ours.firstFound = Math.min(ours.firstFound, theirs.firstFound);
          ours.firstArrived = Math.min(ours.firstArrived, theirs.firstArrived);
          ours.last = Math.max(ours.last, theirs.last);
        });
    newerThanTable += other.newerThanTable;
    return this;
  }

  long count() {
    return total(day -> day.absent);
  }

  long stored() {
    return total(day -> day.absent + day.found);
  }

  /** Whether the table ends before the lake does, as it would halfway through a load. */
  boolean endsEarly() {
    return newerThanTable > 0;
  }

  /**
   * Up to which time a purge has taken the rows; null if there is no such time. It is where absent
   * rows best divide from those that stayed, so a row that was backdated or spared does not move
   * it.
   */
  Long purgedThrough() {
    NavigableMap<Long, Day> dated = days.headMap(NO_DAY, false);
    long found = dated.values().stream().mapToLong(day -> day.found).sum();
    if (found == 0) {
      long last = dated.values().stream().mapToLong(day -> day.last).max().orElse(Long.MIN_VALUE);
      long first = dated.values().stream().mapToLong(day -> day.firstArrived).min().orElse(last);
      return first > last && first != Long.MAX_VALUE ? last : null;
    }
    Long through = null;
    long best = Long.MIN_VALUE;
    long absentBefore = 0;
    long foundBefore = 0;
    for (Day day : dated.values()) {
      if (day.found > 0 && 2 * foundBefore < found && absentBefore - foundBefore > best) {
        best = absentBefore - foundBefore;
        // A purge seldom stops at midnight, and one by id leaves no clean edge.
        through = absentBefore > 0 ? day.last : day.firstFound;
      }
      absentBefore += day.absent;
      foundBefore += day.found;
    }
    return through;
  }

  /**
   * The end of a purge that took only some rows of each day, such as those of one kind: an unbroken
   * run of days from the old end that have each lost some, with whole days after it. Else null.
   *
   * @param resumes whether the first day is what an earlier purge left of it
   */
  Long thinnedThrough(boolean resumes) {
    Long through = null;
    boolean mayBeWhole = resumes;
    for (Day day : days.headMap(NO_DAY, false).values()) {
      if (day.absent > 0) {
        through = day.last;
      } else if (day.found > 0 && !mayBeWhole) {
        return through;
      }
      mayBeWhole &= day.absent + day.found == 0;
    }
    return null;
  }

  /** Whether so many rows may have been deleted on purpose. */
  private boolean areFew(long rows, Continuity continuity) {
    boolean undated = days.headMap(NO_DAY, false).isEmpty();
    double share = undated && continuity == Continuity.INTACT ? SHARE_IF_UNDATED : SHARE;
    return rows <= Math.max(FEW, share * stored())
        && (continuity != Continuity.REWRITTEN || 2 * rows <= stored());
  }

  /** Whether many are absent and others stand in for them: the same rows in another form. */
  boolean wereReplaced(Continuity continuity) {
    return count() > FEW && !areFew(count(), continuity) && 4 * total(Day::shortfall) <= count();
  }

  /** Whether the table looks half loaded, or cut by mistake. */
  boolean areTooMany(Continuity continuity) {
    return !areFew(total(Day::shortfall), continuity)
        || (newerThanTable > FEW && total(day -> day.found) > 0)
        || largestHole() > FEW;
  }

  /**
   * The rows absent from days in a row that have each lost most of theirs, as a partition would.
   */
  private long largestHole() {
    long largest = 0;
    long hole = 0;
    for (Map.Entry<Long, Day> each : days.headMap(NO_DAY, false).entrySet()) {
      Day day = each.getValue();
      hole = 2 * day.shortfall() > day.absent + day.found ? hole + day.shortfall() : 0;
      largest = Math.max(largest, hole);
    }
    return largest;
  }

  private Day on(long day) {
    return days.computeIfAbsent(day, unused -> new Day());
  }

  private long total(ToLongFunction<Day> count) {
    return days.values().stream().mapToLong(count).sum();
  }
}
