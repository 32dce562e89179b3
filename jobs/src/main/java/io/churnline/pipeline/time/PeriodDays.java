package io.churnline.pipeline.time;

import io.churnline.support.Counts;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * How many periods of one export start, end and expire on each day. An export with no date shows by
 * them when it was taken. Not for several threads.
 */
public final class PeriodDays implements Serializable {
  // A feed with fewer days has no pace to judge by.
  private static final int FEWEST_DAYS = 28;
  private static final int DAYS_FOR_PACE = 365;
  private static final int DAYS_FOR_GAPS = 90;
  private static final int TRICKLE = 20;
  // So many terms do not all run out unrenewed by chance.
  private static final int UNRENEWED = 20;

  private final NavigableMap<LocalDate, Long> starts = new TreeMap<>();
  private final NavigableMap<LocalDate, Long> changes = new TreeMap<>();
  private final NavigableMap<LocalDate, Long> expiries = new TreeMap<>();

  /** All but {@code start} may be null. */
  public void add(LocalDate start, LocalDate end, LocalDate expires, LocalDate notice) {
    starts.merge(start, 1L, Long::sum);
    // An end is often written on the day of its notice, so it does not show that its own day came.
    boolean announced = notice != null && end != null && notice.isBefore(end);
    Stream.of(start, announced ? null : end, notice)
        .filter(Objects::nonNull)
        .forEach(day -> changes.merge(day, 1L, Long::sum));
    if (expires != null && (end == null || end.isAfter(expires))) {
      expiries.merge(expires, 1L, Long::sum);
    }
  }

  public void addAll(PeriodDays other) {
    other.starts.forEach((day, count) -> starts.merge(day, count, Long::sum));
    other.changes.forEach((day, count) -> changes.merge(day, count, Long::sum));
    other.expiries.forEach((day, count) -> expiries.merge(day, count, Long::sum));
  }

  public boolean isEmpty() {
    return starts.isEmpty();
  }

  public LocalDate firstStart() {
    return starts.firstKey();
  }

  /**
   * The last day with a start, end or notice. A thin tail of them is of plans and typing errors.
   */
  public LocalDate lastChange() {
    List<LocalDate> days = List.copyOf(changes.keySet());
    long[] counts = changes.values().stream().mapToLong(count -> count).toArray();
    LocalDate last = changes.lastKey();
    long later = 0;
    for (int i = days.size() - 2;
        i >= Math.max(FEWEST_DAYS - 1, days.size() - DAYS_FOR_PACE);
        i--) {
      later += counts[i + 1];
      int from = Math.max(0, i - DAYS_FOR_PACE);
      long[] usual = Arrays.copyOfRange(counts, from, i);
      Arrays.sort(usual);
      double perDay =
          (double) usual[usual.length / 2]
              * usual.length
              / ChronoUnit.DAYS.between(days.get(from), days.get(i));
      if (later * TRICKLE <= perDay * ChronoUnit.DAYS.between(days.get(i), last)) {
        last = days.get(i);
        later = 0;
      }
    }
    return last;
  }

  /**
   * The last day that the export is taken to know of: its last change, and then as many quiet days
   * as it has lately had in a row, unless renewals are missing from them.
   */
  public LocalDate reach() {
    LocalDate last = lastChange();
    long quiet =
        Coverage.longestGap(changes.navigableKeySet().headSet(last, true), DAYS_FOR_GAPS + 1);
    LocalDate reach = last.plusDays(quiet);
    return lapseAfter(last)
        .filter(day -> !day.isAfter(reach))
        .map(day -> day.minusDays(1))
        .orElse(reach);
  }

  /**
   * The day by which an export that ends on {@code last} shows many terms run out with no renewal.
   * There is none where terms are not usually renewed, as courses are not.
   */
  public Optional<LocalDate> lapseAfter(LocalDate last) {
    long due = 0;
    long renewed = 0;
    for (Map.Entry<LocalDate, Long> day : expiries.headMap(last, false).entrySet()) {
      due += day.getValue();
      renewed +=
          Math.min(
              day.getValue(),
              Counts.total(starts.subMap(day.getKey(), true, day.getKey().plusDays(1), true)));
    }
    long missing = 0;
    for (Map.Entry<LocalDate, Long> day : expiries.tailMap(last, false).entrySet()) {
      missing += day.getValue();
      if (missing >= UNRENEWED && due > 0 && 2 * renewed >= due) {
        return Optional.of(day.getKey());
      }
    }
    return Optional.empty();
  }
}
