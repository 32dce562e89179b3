package io.churnline.job.periods;

import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;

/**
 * One version of a subscription or paid term. Days count from 1970, and one that has not come is
 * {@link #NEVER}.
 *
 * @param amount null if it has none
 * @param excepted whether its stopping gives no label
 * @param fixed the values of the source's fixed columns
 * @param from with {@code until}, the days on which this version is the one that is known
 */
public record Period(
    int start,
    int end,
    int expires,
    int notice,
    Double amount,
    boolean excepted,
    List<Object> fixed,
    int from,
    int until) {
  public static final int NEVER = Integer.MAX_VALUE;

  /** The end in {@link PeriodTable} of a period that has stopped by its status alone. */
  static final int BY_STATUS = Integer.MIN_VALUE;

  // By what is known at the start alone, so that the order of an export's rows decides nothing.
  private static final Comparator<Period> OLDEST_FIRST =
      Comparator.comparingInt(Period::start)
          .thenComparingInt(Period::expires)
          .thenComparing(Period::amount, Comparator.nullsFirst(Comparator.naturalOrder()))
          .thenComparing(period -> period.fixed.toString());

  /** A customer's periods from the list in a row of {@link PeriodTable}, oldest first. */
  public static List<Period> allOf(List<Row> versions) {
    List<Period> all = versions.stream().map(Period::of).toList();
    return all.stream()
        .map(each -> each.end == BY_STATUS ? each.stopped(all) : each)
        .sorted(OLDEST_FIRST)
        .toList();
  }

  /**
   * It ends with the first of the unbroken run of exports that show it stopped. If no export came
   * before those, only its first day is certain, and leaving by it gives no label.
   */
  private Period stopped(List<Period> versions) {
    int shown = from;
    for (Period earlier :
        versions.stream().sorted(Comparator.comparingInt(Period::from).reversed()).toList()) {
      if (earlier.start == start && earlier.end == BY_STATUS && earlier.until == shown) {
        shown = earlier.from;
      }
    }
    boolean unknown = shown == Integer.MIN_VALUE;
    return with(Math.max(start + 1, shown), notice, excepted || unknown);
  }

  private static Period of(Row version) {
    Row period = version.getStruct(0);
    List<Object> fixed = IntStream.range(6, period.size()).mapToObj(period::get).toList();
    return new Period(
        period.getInt(0),
        period.getInt(1),
        period.getInt(2),
        period.getInt(3),
        period.getAs(4),
        period.getBoolean(5),
        fixed,
        version.getInt(1),
        version.getInt(2));
  }

  /** {@link #NEVER} for null. */
  public static int dayOf(LocalDate date) {
    return date == null ? NEVER : (int) date.toEpochDay();
  }

  public int stop() {
    return Math.min(end, expires);
  }

  boolean inForceOn(int day) {
    return start <= day && day < stop();
  }

  /** In force, and no notice has been given by then. */
  boolean openOn(int day) {
    return inForceOn(day) && day < notice;
  }

  /** Whether this version is the one that is known on this day. */
  boolean holdsOn(int day) {
    return from <= day && day < until;
  }

  /** Without an end or a notice that lies after this day. */
  Period knownOn(int day) {
    return with(end <= day ? end : NEVER, notice <= day ? notice : NEVER, excepted);
  }

  private Period with(int newEnd, int newNotice, boolean isExcepted) {
    return new Period(start, newEnd, expires, newNotice, amount, isExcepted, fixed, from, until);
  }
}
