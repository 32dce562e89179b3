package io.churnline.connector.values;

import io.churnline.pipeline.spec.FormatSpec.DateOrder;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One pass over a date with an optional time and zone. A list of formatters would do the same, but
 * at the cost of an exception for each that does not match.
 */
final class WrittenTime {
  private static final int SHORTEST = 6;
  private static final int LONGEST = 70;
  private static final int CENTURY_PIVOT = 50;
  private static final String DATE_SEPARATORS = "-/., 年月日";
  private static final Pattern LAST_YEAR = Pattern.compile(" (\\d{4})( [A-Z]+)?$");

  private static final Map<String, Integer> ZONE_HOURS =
      Map.of(
          "EST", -5, "EDT", -4, "MST", -7, "MDT", -6, "PST", -8, "PDT", -7, "CET", 1, "CEST", 2,
          "JST", 9, "KST", 9);

  private String text;
  private int at;
  private int digitsRead;
  private boolean hasClock;

  private WrittenTime(String text) {
    this.text = text;
  }

  /**
   * @param clockZone of a time of day that names no zone
   * @param dayZone of a date alone
   */
  static Instant parse(String text, DateOrder order, ZoneId clockZone, ZoneId dayZone) {
    if (text.length() < SHORTEST || text.length() > LONGEST || !hasTwoDigits(text)) {
      return null;
    }
    WrittenTime reader = new WrittenTime(text);
    LocalDate date = reader.date(order);
    LocalTime time = date == null ? null : reader.time();
    ZoneId zone = time == null ? null : reader.zone(reader.hasClock ? clockZone : dayZone);
    return zone == null ? null : date.atTime(time).atZone(zone).toInstant();
  }

  private static boolean hasTwoDigits(String text) {
    for (int i = 1; i < text.length(); i++) {
      if (NumberParser.isDigit(text.charAt(i)) && NumberParser.isDigit(text.charAt(i - 1))) {
        return true;
      }
    }
    return false;
  }

  private LocalDate date(DateOrder order) {
    if (Character.isLetter(peek())) {
      String word = word();
      skip(DATE_SEPARATORS);
      if (!Names.WEEKDAYS.contains(word)) {
        return afterMonthName(word);
      }
      if (Character.isLetter(peek())) {
        return afterMonthName(word());
      }
    }
    int first = number();
    int firstDigits = digitsRead;
    if (firstDigits == 8 && (peek() == 'T' || peek() == ' ')) {
      return dateOf(first / 10_000, first / 100 % 100, first % 100);
    }
    skipOrdinal();
    char separator = peek();
    skip(DATE_SEPARATORS);
    if (Character.isLetter(peek())) {
      int month = Names.MONTHS.getOrDefault(word(), 0);
      skip(DATE_SEPARATORS);
      return firstDigits == 4 ? dateOf(first, month, number()) : dateOf(year(), month, first);
    }
    int second = number();
    int secondDigits = digitsRead;
    if (separator == ' ' || separator == ',' || peek() != (separator == '年' ? '月' : separator)) {
      return null;
    }
    skip(DATE_SEPARATORS);
    if (firstDigits == 4 || (order == DateOrder.YEAR_FIRST && firstDigits == 2)) {
      LocalDate date = dateOf(fullYear(first, firstDigits), second, number());
      skip("日");
      return date;
    }
    int year = year();
    // 1.2.10 is a version.
    boolean version = separator == '.' && digitsRead == 2 && firstDigits + secondDigits < 4;
    return version ? null : ordered(year, first, second, order, separator);
  }

  private static LocalDate ordered(int year, int a, int b, DateOrder order, char separator) {
    if (order == DateOrder.MONTH_FIRST) {
      return dateOf(year, a, b);
    }
    if (order == DateOrder.DAY_FIRST || separator == '.' || a > 12 || a == b) {
      return dateOf(year, b, a);
    }
    return b > 12 ? dateOf(year, a, b) : null;
  }

  private LocalDate afterMonthName(String name) {
    int month = Names.MONTHS.getOrDefault(name, 0);
    if (month == 0) {
      return null;
    }
    skip(DATE_SEPARATORS);
    int day = number();
    skipOrdinal();
    skip(DATE_SEPARATORS);
    if (!text.startsWith(":", at + 2)) {
      return dateOf(year(), month, day);
    }
    // The year follows the clock in "Sat Sep 10 08:26:00 UTC 2011" and "... 08:26:00 2011 PDT".
    Matcher year = LAST_YEAR.matcher(text).region(at, text.length());
    if (!year.find()) {
      return null;
    }
    text = text.substring(0, year.start()) + text.substring(year.end(1));
    return dateOf(Integer.parseInt(year.group(1)), month, day);
  }

  private int year() {
    int year = number();
    return fullYear(year, digitsRead);
  }

  private static int fullYear(int year, int digits) {
    if (digits == 2) {
      return year + (year < CENTURY_PIVOT ? 2000 : 1900);
    }
    return digits == 4 ? year : -1;
  }

  private static LocalDate dateOf(int year, int month, int day) {
    boolean valid =
        year > 0
            && month >= 1
            && month <= 12
            && day >= 1
            && day <= Month.of(month).length(Year.isLeap(year));
    return valid ? LocalDate.of(year, month, day) : null;
  }

  private LocalTime time() {
    skip("Tt ,:_\u00a0");
    if (take("at ") || NumberParser.isDigit(peek())) {
      hasClock = true;
      return clock();
    }
    return LocalTime.MIDNIGHT;
  }

  private LocalTime clock() {
    int hour = number();
    int minute = 0;
    int second = 0;
    boolean hourOnly = false;
    if (digitsRead == 4 || digitsRead == 6) {
      int packed = digitsRead == 4 ? hour * 100 : hour;
      hour = packed / 10_000;
      minute = packed / 100 % 100;
      second = packed % 100;
    } else if (take(":") || take(".")) {
      minute = number();
      second = take(":") || take(".") ? number() : 0;
    } else {
      hourOnly = true;
    }
    int nanos = take(".") || take(",") ? fraction() : 0;
    skip(" \u00a0\u202f");
    boolean morning = take("am") || take("a.m.") || take("a. m.");
    if (morning || take("pm") || take("p.m.") || take("p. m.")) {
      hour = hour < 0 || hour > 12 ? -1 : hour % 12 + (morning ? 0 : 12);
    } else if (hourOnly) {
      return null;
    }
    boolean valid =
        hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second <= 60;
    return valid ? LocalTime.of(hour, minute, Math.min(second, 59), nanos) : null;
  }

  private int fraction() {
    int nanos = 0;
    for (int scale = 100_000_000; NumberParser.isDigit(peek()); scale /= 10) {
      nanos += (text.charAt(at++) - '0') * scale;
    }
    return nanos;
  }

  /** CST, IST and BST are not read, since each names several zones. */
  private ZoneId zone(ZoneId defaultZone) {
    skip(" ");
    if (at == text.length()) {
      return defaultZone;
    }
    Integer hoursEast = text.length() - at < 3 ? null : ZONE_HOURS.get(text.substring(at));
    if (hoursEast != null) {
      return ZoneOffset.ofHours(hoursEast);
    }
    boolean utc = take("Z") || take("UTC") || take("GMT");
    if (peek() != '+' && peek() != '-') {
      return utc && at == text.length() ? ZoneOffset.UTC : region();
    }
    int sign = text.charAt(at++) == '-' ? -1 : 1;
    int hours = number();
    int minutes = 0;
    if (digitsRead == 4) {
      minutes = hours % 100;
      hours /= 100;
    } else if (take(":")) {
      minutes = number();
    }
    skip(" ");
    // Go writes the zone's letters after its offset.
    boolean ends =
        peek() == '[' || peek() == '(' || text.chars().skip(at).allMatch(Character::isUpperCase);
    return ends && hours >= 0 && hours < 18 && minutes >= 0 && minutes < 60
        ? ZoneOffset.ofHoursMinutes(sign * hours, sign * minutes)
        : null;
  }

  private ZoneId region() {
    try {
      return text.indexOf('/', at) > 0 ? ZoneId.of(text.substring(at)) : null;
    } catch (DateTimeException e) {
      return null;
    }
  }

  private char peek() {
    return at < text.length() ? text.charAt(at) : 0;
  }

  /** The digits that follow, or -1 when there are none or too many. */
  private int number() {
    int start = at;
    int value = 0;
    while (NumberParser.isDigit(peek())) {
      value = value * 10 + (text.charAt(at++) - '0');
    }
    digitsRead = at - start;
    return digitsRead == 0 || digitsRead > 8 ? -1 : value;
  }

  private String word() {
    int start = at;
    while (Character.isLetter(peek())) {
      at++;
    }
    return text.substring(start, at).toLowerCase(Locale.ROOT);
  }

  private void skipOrdinal() {
    if (take("st") || take("nd") || take("rd") || take("th")) {
      skip(" ");
    }
  }

  private boolean take(String expected) {
    boolean found = text.regionMatches(true, at, expected, 0, expected.length());
    at += found ? expected.length() : 0;
    return found;
  }

  private void skip(String characters) {
    while (characters.indexOf(peek()) >= 0) {
      at++;
    }
  }

  /** Loaded on first use, since locale data takes a while. */
  private static final class Names {
    static final Map<String, Integer> MONTHS = new HashMap<>(Map.of("sept", 9, "mär", 3, "mrz", 3));
    static final Set<String> WEEKDAYS = new HashSet<>();

    static {
      for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
        for (String language : List.of("en", "de", "fr", "es", "it", "pt", "nl")) {
          for (Month month : Month.values()) {
            String name = month.getDisplayName(style, Locale.forLanguageTag(language));
            MONTHS.putIfAbsent(name.replace(".", "").toLowerCase(Locale.ROOT), month.getValue());
          }
        }
        for (DayOfWeek day : DayOfWeek.values()) {
          WEEKDAYS.add(day.getDisplayName(style, Locale.ENGLISH).toLowerCase(Locale.ROOT));
        }
      }
    }

    private Names() {}
  }
}
