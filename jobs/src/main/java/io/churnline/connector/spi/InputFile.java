package io.churnline.connector.spi;

import java.io.Serializable;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One of the user's files.
 *
 * @param name relative to the fixed part of the source's path
 * @param version changes when the file does
 * @param date what stands for {@code {date}} in its path, or null
 * @param scan for one data file of a Delta table, what its reader needs from the log; else null
 */
public record InputFile(
    String name, String uri, long size, String version, LocalDate date, List<String> scan)
    implements Serializable {
  /** How the version of a Delta table starts, and that of each of its data files. */
  public static final String DELTA_VERSION = "delta-";

  private static final String PART_VERSION = DELTA_VERSION + "file-";
  private static final char BEFORE_PART = '#';

  private static final Pattern DAY =
      Pattern.compile("(?<!\\d)(\\d{4})[-_/]?(\\d{2})[-_/]?(\\d{2})(?!\\d)");

  public InputFile(String name, String uri, long size, String version, LocalDate date) {
    this(name, uri, size, version, date, null);
  }

  /** One data file of this Delta table. */
  public InputFile part(String file, long bytes, String fingerprint, List<String> toScan) {
    return new InputFile(
        name + BEFORE_PART + file, uri, bytes, PART_VERSION + fingerprint, date, toScan);
  }

  public boolean isPart() {
    return version.startsWith(PART_VERSION);
  }

  /** The Delta table that it is a data file of; or else itself. */
  public InputFile whole() {
    return isPart()
        ? new InputFile(
            name.substring(0, name.lastIndexOf(BEFORE_PART)), uri, size, DELTA_VERSION, date)
        : this;
  }

  /**
   * Its date, or else what looks like one in its name, or null. Only a hint: it dates no record.
   */
  public LocalDate namedDay() {
    Matcher day = DAY.matcher(whole().name);
    if (date != null || !day.find()) {
      return date;
    }
    try {
      return LocalDate.parse(day.group(1) + "-" + day.group(2) + "-" + day.group(3));
    } catch (DateTimeParseException e) {
      return null;
    }
  }

  /** A whole table of a database, as a preview shows it. The key is that of its setting. */
  public static InputFile ofTable(String name, String key) {
    return new InputFile(name, key, 0, "", null);
  }

  public boolean deltaTable() {
    return version.startsWith(DELTA_VERSION);
  }
}
