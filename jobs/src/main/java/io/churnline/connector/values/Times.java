package io.churnline.connector.values;

import io.churnline.pipeline.spec.FormatSpec.DateOrder;
import io.churnline.pipeline.spec.FormatSpec.DecimalMark;
import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the times of one column, to the microsecond. Null stands for text that is not one. */
public final class Times {
  private static final Instant EARLIEST = Instant.parse("1900-01-01T00:00:00Z");
  private static final LocalDateTime SERIAL_ZERO = LocalDateTime.of(1899, 12, 30, 0, 0);
  // 1927 to 2119 in a spreadsheet. Smaller numbers are more likely counts than days.
  private static final double FIRST_SERIAL = 10_000;
  private static final double LAST_SERIAL = 80_000;
  // Below this, a spreadsheet's date is before 1970, and one in days since 1970 before 2040.
  private static final double SERIAL_OF_1970 = 25_569;
  private static final int SECONDS_PER_DAY = 86_400;
  // The last day of 9999 in seconds would pass for a day of 1978 in milliseconds.
  private static final double LAST_DAY_OF_9999 = 253_402_214_400.0;
  private static final Pattern DOT_NET = Pattern.compile("/Date\\((-?\\d{1,15})([+-]\\d{4})?\\)/");

  private final ZoneId zone;
  private final ZoneId dayZone;
  private final DateTimeFormatter pattern;
  private final TimeUnit unit;
  private final boolean birthdays;

  /** For a column of which nothing else is known. */
  public Times(ZoneId zone, String pattern) {
    this(zone, zone, pattern, null, false);
  }

  /**
   * @param zone of the times of day that name none
   * @param dayZone where days begin: a date alone is that day, whichever zone wrote it
   * @param pattern tried first; may be null
   * @param unit of the numbers whose size does not show it; null to take the likelier one
   * @param birthdays true where 1970-01-01 is a day like any other
   */
  public Times(ZoneId zone, ZoneId dayZone, String pattern, TimeUnit unit, boolean birthdays) {
    this(zone, dayZone, pattern == null ? null : formatter(pattern), birthdays, unit);
  }

  private Times(
      ZoneId zone, ZoneId dayZone, DateTimeFormatter pattern, boolean birthdays, TimeUnit unit) {
    this.zone = zone;
    this.dayZone = dayZone;
    this.pattern = pattern;
    this.unit = unit;
    this.birthdays = birthdays;
  }

  private static DateTimeFormatter formatter(String pattern) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(pattern)
        .toFormatter(Locale.ENGLISH);
  }

  /**
   * Reads a value that is known to be a time, so that a bare number is one too. A placeholder such
   * as 9999-12-31 is not.
   */
  public Instant parse(String text, DateOrder order) {
    Instant time = read(text, order);
    return time == null || isPlaceholder(time) ? null : time;
  }

  /** True for a tool's way to say that there is no date, such as 0, 1970-01-01 or infinity. */
  public boolean meansNoDate(String text, DateOrder order) {
    Instant time = read(text, order);
    return time == null ? NoDates.includes(text) : isPlaceholder(time);
  }

  /**
   * Reads text that can be nothing but a time.
   *
   * @param order null when it is not known; then 10/09/2011 is not read
   */
  public Instant written(String text, DateOrder order) {
    Instant time = ofText(text, order);
    return time == null || time.isBefore(EARLIEST) ? null : time;
  }

  /** What a time that is written as a count is taken to count; null for any other text. */
  public TimeUnit unitOf(String text) {
    boolean counted = ofText(text, null) == null && ofDigits(text) == null;
    return counted ? unitOf(number(text)) : null;
  }

  /** The zone that this time is read in for want of one of its own; else null. */
  public ZoneId zoneOf(String text, DateOrder order) {
    Times elsewhere = new Times(ZoneOffset.ofTotalSeconds(1), dayZone, pattern, birthdays, unit);
    return Objects.equals(read(text, order), elsewhere.read(text, order)) ? null : zone;
  }

  private boolean isPlaceholder(Instant time) {
    return NoDates.isLimit(time, dayZone) || (!birthdays && NoDates.isEpoch(time, dayZone));
  }

  private Instant read(String text, DateOrder order) {
    Instant time = ofText(text, order);
    time = time != null ? time : ofDigits(text);
    return time != null ? time : ofCount(text);
  }

  private Instant ofText(String text, DateOrder order) {
    Instant time = pattern == null ? null : byPattern(text);
    if (time == null) {
      time =
          text.startsWith("/Date(") ? dotNet(text) : WrittenTime.parse(text, order, zone, dayZone);
    }
    return time == null ? null : time.truncatedTo(ChronoUnit.MICROS);
  }

  /** Reads 20110910 and 20110910082600. */
  private Instant ofDigits(String text) {
    String digits = Texts.id(text);
    int length = digits.length();
    if ((length != 8 && length != 12 && length != 14)
        || !(digits.startsWith("19") || digits.startsWith("20"))
        || !NumberParser.isDigits(digits, 0, length)) {
      return null;
    }
    String date = digits.substring(0, 4) + "-" + digits.substring(4, 6) + "-";
    String time = length == 8 ? "" : "T" + digits.substring(8);
    return WrittenTime.parse(date + digits.substring(6, 8) + time, null, zone, dayZone);
  }

  /** The time that a spreadsheet means by a count of days. */
  public static LocalDateTime ofSerial(double days) {
    // A serial is often cut to five decimals, so what lies below a second is noise.
    return SERIAL_ZERO.plusSeconds(Math.round(days * SECONDS_PER_DAY));
  }

  private static Instant dotNet(String text) {
    Matcher millis = DOT_NET.matcher(text);
    return millis.matches() ? Instant.ofEpochMilli(Long.parseLong(millis.group(1))) : null;
  }

  /** The ranges of seconds and their fractions, 1973 to 2286 in each, lie far apart. */
  private TimeUnit unitOf(double count) {
    if (Double.isNaN(count) || count == 0 || count == -1 || isLastDayOf9999(count)) {
      return null;
    } else if (count >= 1e8 && count < 1e10) {
      return TimeUnit.SECONDS;
    } else if (count >= 1e11 && count < 1e13) {
      return TimeUnit.MILLISECONDS;
    } else if (count >= 1e14 && count < 1e16) {
      return TimeUnit.MICROSECONDS;
    } else if (count >= 1e17 && count < 9e18) {
      return TimeUnit.NANOSECONDS;
    } else if (unit != null && unit != TimeUnit.SPREADSHEET) {
      return Math.abs(count) < (unit == TimeUnit.DAYS ? LAST_SERIAL : 9e15) ? unit : null;
    } else if (count < FIRST_SERIAL || count >= LAST_SERIAL) {
      return null;
    }
    return unit == null && count < SERIAL_OF_1970 ? TimeUnit.DAYS : TimeUnit.SPREADSHEET;
  }

  private static boolean isLastDayOf9999(double count) {
    double seconds = count < 1e14 ? count : count / (count < 1e17 ? 1e3 : 1e6);
    return Math.abs(seconds - LAST_DAY_OF_9999) <= 2 * SECONDS_PER_DAY;
  }

  private Instant ofCount(String text) {
    double count = number(text);
    TimeUnit counted = unitOf(count);
    if (counted == null) {
      return null;
    }
    double whole = Math.floor(count);
    return switch (counted) {
      case DAYS -> ofDays(count + SERIAL_OF_1970);
      case SPREADSHEET -> ofDays(count);
      case SECONDS -> ofMicros(Math.round(count * 1e6));
      case MILLISECONDS -> ofMicros(((long) whole) * 1000 + Math.round((count - whole) * 1000));
      case MICROSECONDS -> ofMicros((long) count);
      case NANOSECONDS ->
          ofMicros(
              Objects.requireNonNullElse(NumberParser.parseWhole(text, null), (long) count) / 1000);
    };
  }

  private Instant ofDays(double serial) {
    return ofSerial(serial).atZone(serial == Math.rint(serial) ? dayZone : zone).toInstant();
  }

  private static Instant ofMicros(long micros) {
    return Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1000);
  }

  private static double number(String text) {
    // A spreadsheet shows an epoch as 1.54111E+12, which is hours off.
    return Texts.lostDigits(text)
        ? Double.NaN
        : NumberParser.parse(text, text.indexOf(',') < 0 ? DecimalMark.POINT : null);
  }

  private Instant byPattern(String text) {
    ParsePosition position = new ParsePosition(0);
    TemporalAccessor fields = pattern.parseUnresolved(text, position);
    if (fields == null || position.getIndex() < text.length()) {
      return null;
    }
    try {
      TemporalAccessor parsed = pattern.parse(text);
      LocalDate date = parsed.query(TemporalQueries.localDate());
      date = date != null ? date : YearMonth.from(parsed).atDay(1);
      LocalTime time = parsed.query(TemporalQueries.localTime());
      // The formatter would move 31 February to the 28th, and drop an hour that lacks its AM or PM.
      if ((fields.isSupported(ChronoField.DAY_OF_MONTH)
              && fields.getLong(ChronoField.DAY_OF_MONTH) > date.lengthOfMonth())
          || (time == null && fields.isSupported(ChronoField.CLOCK_HOUR_OF_AMPM))) {
        return null;
      }
      ZoneId named = parsed.query(TemporalQueries.zone());
      return date.atTime(Objects.requireNonNullElse(time, LocalTime.MIDNIGHT))
          .atZone(Objects.requireNonNullElse(named, time == null ? dayZone : zone))
          .toInstant();
    } catch (DateTimeException e) {
      return null;
    }
  }
}
