package io.churnline.pipeline.time;

import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tells the days on which a feed collapsed from those that are quiet by habit. No day is judged by
 * a later one. Not for several threads.
 *
 * <p>Say Wednesdays have 1,000 records and Sundays 50. A Wednesday with 60 has collapsed, unless
 * that day was as quiet a year before. A Sunday with 40 has not.
 */
public final class DailyVolume {
  private static final int WEEK = 7;
  private static final int PEERS = 4;
  private static final int HOLIDAY_DRIFT_WEEKS = 5;
  // A collapsed day is no peer, so a lower level is usual only once it has lasted this long.
  private static final int WEEKS_REMEMBERED = 5;
  private static final int DAYS_FOR_SPREAD = 28;
  private static final int FEWEST_DAYS = 3;
  // A feed with fewer records a day can be quiet by chance.
  private static final long FEWEST = 20;
  private static final long FEWEST_IF_UNSTEADY = 100;
  // How far apart a steady feed's best and worst recent days lie, each against its usual.
  private static final double STEADY = 4;

  /**
   * @param usual 0 if nothing is known of such days, or they are empty
   * @param least the fewest records that pass
   * @param low whether it has fewer
   * @param excused whether it was accepted, or is a holiday
   */
  public record Day(long rows, long usual, long least, boolean low, boolean excused) {
    public boolean collapsed() {
      return low && !excused;
    }

    private double share() {
      return (double) rows / usual;
    }
  }

  private static final Day UNKNOWN = new Day(0, 0, 0, false, false);

  private final NavigableMap<LocalDate, Long> rows;
  private final boolean emptyIsNormal;
  private final boolean activity;
  private final QualitySpec quality;
  private final NavigableMap<LocalDate, Day> days = new TreeMap<>();

  /**
   * @param rows of each day that has some
   * @param activity false for a side log, which may come in bursts, as work that is due does
   */
  public DailyVolume(
      NavigableMap<LocalDate, Long> rows,
      SourceSpec source,
      boolean activity,
      QualitySpec quality) {
    this.activity = activity;
    this.rows = rows;
    this.emptyIsNormal = source.missingDays() == SourceSpec.MissingDays.NORMAL;
    this.quality = quality;
  }

  public Day on(LocalDate day) {
    if (rows.isEmpty()) {
      return UNKNOWN;
    }
    LocalDate next = days.isEmpty() ? rows.firstKey() : days.lastKey().plusDays(1);
    while (next != null && !next.isAfter(day)) {
      days.put(next, judge(next));
      // Nothing is remembered across a long silence, such as that after a stray date.
      boolean forgotten = rows.floorKey(next).isBefore(next.minusWeeks(WEEKS_REMEMBERED + 1));
      next = forgotten ? rows.higherKey(next) : next.plusDays(1);
    }
    return days.getOrDefault(day, UNKNOWN);
  }

  private Day judge(LocalDate day) {
    long count = rows.getOrDefault(day, 0L);
    boolean rare = count > 0 && isRare(day);
    long[] recent = soundDaysWithRecords(day, rare ? PEERS : WEEK);
    // Only the same weekday knows of weekends, and only the last week of a steady decline.
    long usual = rare ? middle(recent) : Math.min(middle(sameWeekdays(day)), middle(recent));
    long least = 0;
    if (usual >= FEWEST
        && (rare || recent.length >= FEWEST_DAYS)
        && (count > 0 || !emptyIsNormal)) {
      DoubleSummaryStatistics spread = spreadBefore(day);
      boolean steady = spread.getCount() >= WEEK && spread.getMax() <= STEADY * spread.getMin();
      if (steady || (activity && usual >= FEWEST_IF_UNSTEADY)) {
        least = (long) Math.ceil(usual * Math.min(quality.collapse(), spread.getMin() / 2));
      }
    }
    boolean low = count < least;
    boolean excused =
        low && (quality.accept().contains(day) || wasAsQuiet(day, (double) count / usual));
    return new Day(count, usual, least, low, excused);
  }

  /** Whether the feed comes less often than weekly. */
  private boolean isRare(LocalDate day) {
    LocalDate later = day;
    for (int i = 0; i < 2; i++) {
      LocalDate earlier = rows.lowerKey(later);
      if (earlier == null || ChronoUnit.DAYS.between(earlier, later) <= WEEK) {
        return false;
      }
      later = earlier;
    }
    return true;
  }

  private long[] soundDaysWithRecords(LocalDate day, int count) {
    return rows.headMap(day, false).descendingKeySet().stream()
        .limit((WEEKS_REMEMBERED + 1L) * WEEK)
        .map(days::get)
        .filter(earlier -> !earlier.collapsed())
        .limit(count)
        .mapToLong(Day::rows)
        .toArray();
  }

  private long[] sameWeekdays(LocalDate day) {
    return IntStream.rangeClosed(1, WEEKS_REMEMBERED)
        .mapToObj(weeks -> days.get(day.minusWeeks(weeks)))
        .filter(earlier -> earlier != null && !earlier.collapsed())
        .limit(PEERS)
        .mapToLong(Day::rows)
        .toArray();
  }

  /** How recent days compared with their usual. A feed that often halves is allowed less. */
  private DoubleSummaryStatistics spreadBefore(LocalDate day) {
    return days.subMap(day.minusDays(DAYS_FOR_SPREAD), day).values().stream()
        .filter(earlier -> earlier.usual() > 0 && !earlier.low())
        .filter(earlier -> earlier.rows() > 0 || !emptyIsNormal)
        .mapToDouble(Day::share)
        .summaryStatistics();
  }

  // A holiday keeps its date, or its weekday as Easter does. Last year's may have fallen on a
  // weekend. It does not come two weeks running, so one old outage cannot excuse a long new one.
  private boolean wasAsQuiet(LocalDate day, double share) {
    int drift = days.getOrDefault(day.minusWeeks(1), UNKNOWN).low() ? 1 : HOLIDAY_DRIFT_WEEKS;
    return Stream.concat(
            Stream.of(day.minusYears(1), day.minusYears(2)),
            IntStream.rangeClosed(52 - drift, 52 + drift).mapToObj(day::minusWeeks))
        .map(days::get)
        .anyMatch(
            then ->
                then != null
                    && then.usual() > 0
                    && then.share() <= Math.max(quality.collapse(), 2 * share));
  }

  /** The lower median, or 0. */
  private static long middle(long[] counts) {
    Arrays.sort(counts);
    return counts.length == 0 ? 0 : counts[(counts.length - 1) / 2];
  }
}
