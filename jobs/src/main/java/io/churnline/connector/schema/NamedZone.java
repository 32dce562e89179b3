package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The time zone in a column's name, as in "Date (UTC)", created_gmt or "Time +01:00". */
public final class NamedZone {
  private static final Pattern OFFSET =
      Pattern.compile(
          "(?i)(?:(?:utc|gmt) ?([-+−])(\\d\\d?)(?::?(\\d\\d))?"
              + "|(?:[ (\\[_]|(?=\\+))([-+−])(\\d\\d):?([034][05]))(?!\\d)");
  private static final Pattern REGION = Pattern.compile("[A-Z][a-z]+(/[A-Z][A-Za-z_]+){1,2}");
  private static final Pattern IN_BRACKETS = Pattern.compile("[(\\[]([A-Za-z ]+)[)\\]]");

  // A name stands over a whole year's records, so PST means the clocks of the Pacific coast.
  private static final Map<String, String> ABBREVIATIONS =
      Map.ofEntries(
          Map.entry("pst", "America/Los_Angeles"),
          Map.entry("mst", "America/Denver"),
          Map.entry("est", "America/New_York"),
          Map.entry("cet", "Europe/Berlin"),
          Map.entry("eet", "Europe/Athens"),
          Map.entry("aest", "Australia/Sydney"),
          Map.entry("jst", "Asia/Tokyo"),
          Map.entry("kst", "Asia/Seoul"),
          Map.entry("sgt", "Asia/Singapore"),
          Map.entry("hkt", "Asia/Hong_Kong"),
          Map.entry("pdt", "-07:00"),
          Map.entry("mdt", "-06:00"),
          Map.entry("cdt", "-05:00"),
          Map.entry("edt", "-04:00"),
          Map.entry("cest", "+02:00"),
          Map.entry("eest", "+03:00"),
          Map.entry("aedt", "+11:00"));
  // These are zones only in brackets.
  private static final Map<String, String> WORDS =
      Map.of(
          "z", "UTC",
          "pt", "America/Los_Angeles",
          "pacific", "America/Los_Angeles",
          "mt", "America/Denver",
          "mountain", "America/Denver",
          "ct", "America/Chicago",
          "central", "America/Chicago",
          "et", "America/New_York",
          "eastern", "America/New_York");
  private static final Map<String, List<String>> UNCLEAR =
      Map.of(
          "cst", List.of("America/Chicago", "Asia/Shanghai"),
          "ist", List.of("Asia/Kolkata", "Europe/Dublin", "Asia/Jerusalem"),
          "bst", List.of("Europe/London", "Asia/Dhaka"));

  private NamedZone() {}

  /** Null if the name has none, or one that {@link #candidates} lists. */
  public static ZoneId in(String column) {
    ZoneId spelt = speltOut(column);
    if (spelt != null) {
      return spelt;
    }
    String key = ColumnNames.key(column);
    List<String> words = ColumnNames.words(column);
    if (Stream.of("utc", "gmt", "zulu")
        .anyMatch(utc -> words.contains(utc) || key.startsWith(utc) || key.endsWith(utc))) {
      return ZoneId.of("UTC");
    }
    String zone = ABBREVIATIONS.get(lastWord(column));
    Matcher brackets = IN_BRACKETS.matcher(column);
    if (zone == null && brackets.find()) {
      String word = brackets.group(1).toLowerCase(Locale.ROOT).replace(" time", "");
      zone = WORDS.getOrDefault(word, ABBREVIATIONS.get(word));
    }
    return zone == null ? null : ZoneId.of(zone);
  }

  /** The zones that share the letters at the end of the name, such as CST; mostly none. */
  static List<ZoneId> candidates(String column) {
    return UNCLEAR.getOrDefault(lastWord(column), List.of()).stream().map(ZoneId::of).toList();
  }

  /** Whether the name tells of a zone, be it an unclear one. */
  public static boolean isIn(String column) {
    return in(column) != null || !candidates(column).isEmpty();
  }

  private static ZoneId speltOut(String column) {
    Matcher offset = OFFSET.matcher(column);
    Matcher region = REGION.matcher(column);
    try {
      while (region.find()) {
        if (ZoneId.getAvailableZoneIds().contains(region.group())) {
          return ZoneId.of(region.group());
        }
      }
      if (!offset.find()) {
        return null;
      }
      int at = offset.group(1) != null ? 1 : 4;
      int sign = offset.group(at).equals("+") ? 1 : -1;
      int minutes = offset.group(at + 2) == null ? 0 : Integer.parseInt(offset.group(at + 2));
      return ZoneOffset.ofHoursMinutes(
          sign * Integer.parseInt(offset.group(at + 1)), sign * minutes);
    } catch (DateTimeException noOffset) {
      return null;
    }
  }

  private static String lastWord(String column) {
    List<String> words = ColumnNames.words(column);
    return words.size() < 2 ? "" : words.get(words.size() - 1);
  }
}
