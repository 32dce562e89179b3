package io.churnline.input.values;

import io.churnline.pipeline.Format.DateOrder;
import io.churnline.pipeline.Format.DecimalMark;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneId;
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

/** Reads times, to the microsecond. Null stands for text that is not one. */
public final class Times {
  private static final Instant EARLIEST = Instant.parse("1900-01-01T00:00:00Z");
  private static final LocalDateTime SERIAL_ZERO = LocalDateTime.of(1899, 12, 30, 0, 0);
  // 1927 to 2119. Smaller numbers are more likely counts than days.
  private static final double FIRST_SERIAL = 10_000;
  private static final double LAST_SERIAL = 80_000;
  private static final int SECONDS_PER_DAY = 86_400;
  private static final Pattern DOT_NET = Pattern.compile("/Date\\((-?\\d{1,14})([+-]\\d{4})?\\)/");

  private final ZoneId zone;
  private final DateTimeFormatter pattern;

  /**
   * @param zone of the times that name none
   * @param pattern tried first; may be null
   */
  public Times(ZoneId zone, String pattern) {
    this.zone = zone;
    this.pattern =
        pattern == null
            ? null
            : new DateTimeFormatterBuilder()
                .parseCaseInsensitive()
                .appendPattern(pattern)
                .toFormatter(Locale.ENGLISH);
  }

  /** Reads a value that is known to be a time, so that a bare number is one too. */
  public Instant parse(String text, DateOrder order) {
    Instant time = written(text, order);
    if (time == null) {
      time = dateNumber(text);
    }
    return time != null ? time : epoch(text);
  }

  /**
   * Reads text that can be nothing but a time.
   *
   * @param order null when it is not known; then 10/09/2011 is not read
   */
  public Instant written(String text, DateOrder order) {
    Instant time = pattern == null ? null : byPattern(text);
    if (time == null) {
      time = text.startsWith("/Date(") ? dotNet(text) : WrittenTime.parse(text, order, zone);
    }
    return time == null || time.isBefore(EARLIEST) ? null : time.truncatedTo(ChronoUnit.MICROS);
  }

  /** Reads 20110910, 20110910082600 and a spreadsheet's 40796.35. */
  public Instant dateNumber(String text) {
    String digits = Texts.id(text);
    int length = digits.length();
    if ((length == 8 || length == 12 || length == 14)
        && (digits.startsWith("19") || digits.startsWith("20"))
        && Numbers.isDigits(digits, 0, length)) {
      String time = length == 8 ? "" : "T" + digits.substring(8);
      return WrittenTime.parse(
          digits.substring(0, 4)
              + "-"
              + digits.substring(4, 6)
              + "-"
              + digits.substring(6, 8)
              + time,
          null,
          zone);
    }
    if (length < 5 || (length > 5 && Numbers.isDigit(digits.charAt(5)))) {
      return null;
    }
    double serial = number(text);
    return serial >= FIRST_SERIAL && serial < LAST_SERIAL
        ? ofSerial(serial).atZone(zone).toInstant()
        : null;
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

  /** The ranges of the four units, 1973 to 2286 in each, lie far apart. */
  private static Instant epoch(String text) {
    double value = number(text);
    long micros;
    if (value >= 1e8 && value < 1e10) {
      micros = Math.round(value * 1e6);
    } else if (value >= 1e11 && value < 1e13) {
      micros = ((long) value) * 1000 + Math.round((value - Math.floor(value)) * 1000);
    } else if (value >= 1e14 && value < 1e16) {
      micros = (long) value;
    } else if (value >= 1e17 && value < 9e18) {
      micros = Objects.requireNonNullElse(Numbers.parseWhole(text, null), (long) value) / 1000;
    } else {
      return null;
    }
    return Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1000);
  }

  private static double number(String text) {
    // A spreadsheet shows an epoch as 1.54111E+12, which is hours off.
    return Texts.lostDigits(text)
        ? Double.NaN
        : Numbers.parse(text, text.indexOf(',') < 0 ? DecimalMark.POINT : null);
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
      return date.atTime(Objects.requireNonNullElse(time, LocalTime.MIDNIGHT))
          .atZone(Objects.requireNonNullElse(parsed.query(TemporalQueries.zone()), zone))
          .toInstant();
    } catch (DateTimeException e) {
      return null;
    }
  }
}
