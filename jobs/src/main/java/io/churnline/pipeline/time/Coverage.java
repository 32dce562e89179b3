package io.churnline.pipeline.time;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The days for which one source has records, and which labels that is enough for. */
public record Coverage(NavigableSet<LocalDate> days, boolean gapsAreNormal) {
  private static final int LONGEST_SILENCE = 366;
  private static final int FIRST_DAYS = 28;
  private static final int RECENT_DAYS = 90;
  private static final int FEWEST_REPEATS = 3;
  private static final int TRICKLE = 20;

  /**
   * A feed's days from its real start. Records are strays, as from a clock that was never set, if
   * over a year of silence follows them and they are fewer than those of the feed's next 28 days.
   */
  public static NavigableMap<LocalDate, Long> withoutStrays(NavigableMap<LocalDate, Long> rows) {
    NavigableMap<LocalDate, Long> feed = rows;
    long earlier = 0;
    for (Map.Entry<LocalDate, Long> day : rows.entrySet()) {
      LocalDate previous = rows.lowerKey(day.getKey());
      if (previous != null && ChronoUnit.DAYS.between(previous, day.getKey()) > LONGEST_SILENCE) {
        NavigableMap<LocalDate, Long> later = rows.tailMap(day.getKey(), true);
        if (earlier < later.values().stream().limit(FIRST_DAYS).mapToLong(n -> n).sum()) {
          feed = later;
        }
      }
      earlier += day.getValue();
    }
    return feed;
  }

  /**
   * The days on which the feed was running. One with a twentieth of the records of a usual recent
   * day, or fewer, is an outage with a few strays in it.
   */
  public static NavigableSet<LocalDate> withoutTrickles(NavigableMap<LocalDate, Long> rows) {
    NavigableSet<LocalDate> days = new TreeSet<>();
    long[] counts = rows.values().stream().mapToLong(n -> n).toArray();
    int at = 0;
    for (LocalDate day : rows.keySet()) {
      long[] recent = Arrays.copyOfRange(counts, Math.max(0, at - RECENT_DAYS), at);
      Arrays.sort(recent);
      if (recent.length < FEWEST_REPEATS || counts[at] * TRICKLE > recent[recent.length / 2]) {
        days.add(day);
      }
      at++;
    }
    return days;
  }

  /**
   * The longest run of quiet days that is a habit of the feed, such as a weekend: it has come three
   * times among the last 90 days with records. One outage or stray date is no habit.
   */
  public static long usualGap(NavigableSet<LocalDate> days) {
    return gaps(last(RECENT_DAYS, days))
        .sorted(Comparator.reverseOrder())
        .skip(FEWEST_REPEATS - 1)
        .findFirst()
        .orElse(0L);
  }

  /** The longest run of quiet days between the last so many days with records. */
  public static long longestGap(NavigableSet<LocalDate> days, int recent) {
    return gaps(last(recent, days)).reduce(0L, Math::max);
  }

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

    long usualGap = Math.max(longestNormalGap(usualGap(days.headSet(asOfDate, true))), 2);
    NavigableSet<LocalDate> window = new TreeSet<>(days.subSet(asOfDate, false, end, true));
    long quietAtEnd = window.isEmpty() ? horizon : ChronoUnit.DAYS.between(window.last(), end);
    window.add(asOfDate);
    window.add(end.plusDays(1));
    return (!last.isBefore(end) || quietAtEnd <= Math.min(usualGap, horizon / 2))
        && gaps(List.copyOf(window)).allMatch(gap -> gap <= Math.max(usualGap, horizon / 2))
        && daysWithData > 0;
  }

  /** A tenth more than the usual, which lets a monthly feed have a long month. */
  public static long longestNormalGap(long usualGap) {
    return usualGap * 11 / 10;
  }

  private static List<LocalDate> last(int count, NavigableSet<LocalDate> days) {
    return days.descendingSet().stream().limit(count).sorted().toList();
  }

  private static Stream<Long> gaps(List<LocalDate> days) {
    return IntStream.range(1, days.size())
        .mapToObj(i -> ChronoUnit.DAYS.between(days.get(i - 1), days.get(i)) - 1);
  }
}
