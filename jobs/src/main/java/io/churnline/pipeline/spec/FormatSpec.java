package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/**
 * How a source's files are written, where that cannot be told from the files. Every key is
 * optional.
 *
 * @param encoding of text files that have no byte-order mark
 * @param separator up to four characters, {@code tab}, or {@code spaces} for aligned columns
 * @param headerLine the line that names the columns, or 0 when there is none
 * @param columns the column names of files that have no header
 * @param timePattern a {@link DateTimeFormatter} pattern, tried before the usual forms
 * @param missing the texts that stand for no value, in place of the usual ones
 * @param keepCase columns in which "a" and "A" are different categories
 * @param sheet the sheet to read from a workbook
 * @param entry the file to read from a zip archive
 * @param timezone of the times that name no zone, where that is not the pipeline's
 * @param timeUnit what the numbers in the source's time column count
 * @param quote the character that encloses a cell, or {@code none}
 * @param escape {@code backslash} where one stands before a separator in a value, or {@code none}
 * @param changeLog false where a first column named Op does not mark inserts, updates and deletes
 */
public record FormatSpec(
    String encoding,
    String separator,
    Integer headerLine,
    List<String> columns,
    DecimalMark decimal,
    DateOrder dateOrder,
    String timePattern,
    List<String> missing,
    List<String> keepCase,
    String sheet,
    String entry,
    ZoneId timezone,
    TimeUnit timeUnit,
    String quote,
    String escape,
    Boolean changeLog)
    implements Serializable {
  public static final FormatSpec DETECTED =
      new FormatSpec(
          null, null, null, null, null, null, null, null, null, null, null, null, null, null, null,
          null);
  public static final String ALIGNED = "spaces";
  public static final String NONE = "none";
  public static final int LONGEST_SEPARATOR = 4;

  private static final String BACKSLASH = "backslash";

  /** What stands before the fraction of a number. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  /** How to read a date such as 10/09/11. */
  public enum DateOrder {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST
  }

  /** What a time that is written as a number counts. All but the last count from 1970. */
  public enum TimeUnit {
    DAYS,
    SECONDS,
    MILLISECONDS,
    MICROSECONDS,
    NANOSECONDS,
    SPREADSHEET
  }

  public FormatSpec {
    Settings.check(
        encoding == null || isEncoding(encoding),
        "encoding",
        "'" + encoding + "' is not a known encoding, as UTF-8, windows-1250 and GBK are");
    separator = separator == null ? null : separatorNamed(separator);
    Settings.check(
        quote == null
            || quote.equals(NONE)
            || (quote.matches("[\\p{Punct}&&[^\\\\]]") && !quote.equals(separator)),
        "quote",
        "must be one punctuation mark other than the separator or a backslash, or none");
    escape = "\\".equals(escape) ? BACKSLASH : escape;
    Settings.check(
        escape == null || escape.equals(BACKSLASH) || escape.equals(NONE),
        "escape",
        "must be backslash or none");
    Settings.atLeast(headerLine, 0, "header_line");
    if (columns != null) {
      columns = Settings.list(columns, "columns");
      Settings.check(!columns.isEmpty(), "columns", "needs at least one name");
    }
    missing = missing == null ? null : Settings.list(missing, "missing");
    keepCase = keepCase == null ? null : Settings.list(keepCase, "keep_case");
    if (timePattern != null) {
      checkPattern(timePattern);
    }
  }

  private static boolean isEncoding(String name) {
    try {
      return Charset.isSupported(name);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private static String separatorNamed(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> "\t";
      case "comma" -> ",";
      case "semicolon" -> ";";
      case "pipe" -> "|";
      case "space", ALIGNED -> ALIGNED;
      default -> {
        Settings.check(
            name.matches("[^\"\r\n]|[^\"\r\n\\p{Alnum}]{2," + LONGEST_SEPARATOR + "}"),
            "separator",
            "must be one character other than a quote, or a few marks such as ||, or tab, or spaces");
        yield name;
      }
    };
  }

  private static void checkPattern(String pattern) {
    try {
      var unused = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH);
    } catch (IllegalArgumentException e) {
      throw new SettingException(
          "time_pattern", e.getMessage() + ". An example of a pattern is dd/MM/yyyy HH:mm");
    }
  }
}
