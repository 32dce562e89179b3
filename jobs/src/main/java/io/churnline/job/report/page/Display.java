package io.churnline.job.report.page;

import io.churnline.model.metrics.Figures;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;

/** Numbers, dates and names as the report writes them. */
public final class Display {
  public static final String UNDEFINED = "–";

  private static final int LONGEST_LINE = 600;
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("d MMM uuuu", Locale.ENGLISH);

  private Display() {}

  public static String number(double value) {
    return Double.isFinite(value) ? Figures.of(value) : UNDEFINED;
  }

  /** A sum, to the cent. */
  public static String total(double value) {
    return Math.abs(value) < 1e15
        ? Words.format("%,.2f", value).replaceFirst("\\.00$", "")
        : number(value);
  }

  public static String percent(double share) {
    return Double.isFinite(share) ? Words.percent(share) : UNDEFINED;
  }

  /** A figure between -1 and 1 or thereabouts, such as an AUC. */
  public static String score(double value) {
    return Double.isFinite(value) ? Words.format("%.3f", value) : UNDEFINED;
  }

  public static String times(double value) {
    return Double.isFinite(value) ? Words.format("%.1f×", value) : UNDEFINED;
  }

  public static String date(LocalDate date) {
    return DATE.format(date);
  }

  /** A recent date, without its year. */
  public static String day(LocalDate date) {
    return StringUtils.substringBeforeLast(date(date), " ");
  }

  /** Text that may quote the data. */
  public static String line(String text) {
    return StringUtils.abbreviate(text, "…", LONGEST_LINE);
  }

  /** Starts with a capital, unless it starts with the name of a column, such as userId or cat_1. */
  public static String sentence(String text) {
    return text.matches("(?s)[a-z]+( .*)?") ? StringUtils.capitalize(line(text)) : line(text);
  }
}
