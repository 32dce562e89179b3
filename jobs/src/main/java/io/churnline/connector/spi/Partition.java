package io.churnline.connector.spi;

import io.churnline.pipeline.spec.SourceSpec;
import java.io.Serializable;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The columns that a file's folders give to all of its records, as in dt=2025-03-01/os=ios/. */
public record Partition(List<Column> columns) implements Serializable {
  static final Partition NONE = new Partition(List.of());

  private static final Set<String> NULLS = Set.of("", "__HIVE_DEFAULT_PARTITION__", "__NULL__");
  private static final Set<String> CALENDAR = Set.of("month", "week", "day", "hour", "minute");
  private static final Set<String> DATED = Set.of("dt", "ds", "date", "year");
  private static final Pattern DAY = Pattern.compile("\\d{4}-\\d\\d-\\d\\d.*");
  private static final Pattern PADDED = Pattern.compile("0\\d");
  private static final Pattern FRACTION = Pattern.compile("-?\\d+\\.\\d+(E-?\\d+)?");
  private static final Pattern LONE_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");

  /**
   * One folder.
   *
   * @param written what follows the equals sign, without its %-escapes
   */
  public record Column(String name, String written) implements Serializable {
    /** Null for no value. Spark writes month=3 where Firehose writes month=03. */
    public String value() {
      if (NULLS.contains(written)) {
        return null;
      }
      boolean padded =
          PADDED.matcher(written).matches()
              && ColumnNames.words(name).stream().anyMatch(CALENDAR::contains);
      return padded ? written.substring(1) : written;
    }

    boolean tellsTime() {
      return DAY.matcher(written).matches()
          || ColumnNames.words(name).stream()
              .anyMatch(word -> CALENDAR.contains(word) || DATED.contains(word));
    }

    /** A folder's name has a decimal point, whatever the file in it has. */
    public boolean isFraction() {
      return FRACTION.matcher(written).matches();
    }
  }

  /**
   * @param fileName relative to the fixed part of the source's path
   */
  static Partition of(String fileName) {
    if (fileName.indexOf('=') < 0) {
      return NONE;
    }
    Map<String, Column> byKey = new LinkedHashMap<>();
    String[] levels = fileName.split("/", -1);
    for (int i = 0; i + 1 < levels.length; i++) {
      String[] pair = levels[i].split("=", 2);
      if (pair.length == 2 && !pair[0].isBlank()) {
        Column column = new Column(unescaped(pair[0]), unescaped(pair[1]));
        byKey.put(ColumnNames.key(column.name()), column);
      }
    }
    return new Partition(List.copyOf(byKey.values()));
  }

  /** By column key. Equal for folders that mean the same, however they are spelt and nested. */
  public Map<String, String> values() {
    Map<String, String> values = new TreeMap<>();
    columns.forEach(column -> values.put(ColumnNames.key(column.name()), column.value()));
    return values;
  }

  /**
   * The keys of the folders that say when a file was delivered, as they do where records have a
   * time of their own. A record that comes again under a later one is a repeat.
   */
  public Set<String> deliveryKeys(SourceSpec source) {
    return columns.stream()
        .filter(column -> source.time() != null && column.tellsTime())
        .map(column -> ColumnNames.key(column.name()))
        .filter(key -> !key.equals(ColumnNames.key(source.time())))
        .collect(Collectors.toSet());
  }

  private static String unescaped(String text) {
    String plain = LONE_PERCENT.matcher(text.replace("+", "%2B")).replaceAll("%25");
    return URLDecoder.decode(plain, StandardCharsets.UTF_8);
  }
}
