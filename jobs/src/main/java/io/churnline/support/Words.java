package io.churnline.support;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;

/** Numbers and dates as messages write them. */
public final class Words {
  private static final int LONGEST_NAME = 80;
  private static final DateTimeFormatter MINUTE =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

  private Words() {}

  /** A format whose numbers do not depend on the machine's locale. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be one more library.
  public static String format(String template, Object... values) {
    return String.format(Locale.ROOT, template, values);
  }

  /** The constant as files and messages write it, such as "roc_auc". */
  public static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  public static String number(long count) {
    return format("%,d", count);
  }

  /** An estimate of a count. */
  public static String rounded(double estimate) {
    return number(Math.round(estimate));
  }

  /** With no exponent and no trailing zeros: 7, and not 7.0. */
  public static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  /** The same, to so many significant digits. */
  public static String plain(double number, int digits) {
    return BigDecimal.valueOf(number)
        .round(new MathContext(digits))
        .stripTrailingZeros()
        .toPlainString();
  }

  /** "1 file", "2,500 files". */
  public static String counted(long count, String noun) {
    return number(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** "a, b and 5 more". */
  public static String firstOf(List<String> items, int most) {
    String named = String.join(", ", items.subList(0, Math.min(items.size(), most)));
    return items.size() > most ? named + " and " + (items.size() - most) + " more" : named;
  }

  public static String percent(double share) {
    return format("%.1f%%", 100 * share);
  }

  /** "2025-03-01", or "3 dates from 2025-03-01 to 2025-03-09". */
  public static String dates(Collection<LocalDate> dates) {
    LocalDate first = Collections.min(dates);
    return dates.size() == 1
        ? first.toString()
        : counted(dates.size(), "date") + " from " + first + " to " + Collections.max(dates);
  }

  public static String minute(Instant time, ZoneId zone) {
    return MINUTE.format(time.atZone(zone));
  }

  /** A name from the data, cut to a length that a page can show. */
  public static String name(String name) {
    return StringUtils.abbreviate(name, "…", LONGEST_NAME);
  }
}
