package io.churnline.cli.setup;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.values.Texts;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.support.Counts;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The values that one column held in the rows that were looked at. */
final class ColumnSample {
  static final int VALUES_LISTED = 8;
  private static final int DISTINCT_KEPT = 2_000;

  final SourceColumn column;
  private final Map<Object, Long> counts = new LinkedHashMap<>();
  private long filled;
  private long missing;
  private long misfits;
  private String firstMisfit;

  private ColumnSample(SourceColumn column) {
    this.column = column;
  }

  static List<ColumnSample> of(Inspection inspection) {
    return of(inspection, row -> {});
  }

  /**
   * @param alongside is given each row too, so that the input is read once
   */
  static List<ColumnSample> of(Inspection inspection, Consumer<Inspection.Row> alongside) {
    List<ColumnSample> profiles =
        inspection.schema().columns().stream().map(ColumnSample::new).toList();
    inspection.forEachRow(
        row -> {
          for (int i = 0; row.isUsable() && i < profiles.size(); i++) {
            profiles.get(i).count(row.value(i), row);
          }
          alongside.accept(row);
        });
    return profiles;
  }

  /**
   * @param flag what named the column
   */
  static ColumnSample named(String flag, String name, List<ColumnSample> among) {
    return among.stream()
        .filter(profile -> profile.isNamed(name))
        .findFirst()
        .orElseThrow(() -> new UsageException(flag + ": " + name + " has no values."));
  }

  /** A value as it is shown to people: 7 and not 7.0, and nothing for null. */
  static String text(Object value) {
    if (value instanceof Double number) {
      return Words.plain(number);
    }
    return value == null ? "" : value.toString();
  }

  String name() {
    return column.name();
  }

  boolean isNamed(String name) {
    return ColumnNames.key(name()).equals(ColumnNames.key(name));
  }

  boolean holdsNumbers() {
    return column.type() == ColumnType.NUMBER || column.type() == ColumnType.INTEGER;
  }

  long filled() {
    return filled;
  }

  long missing() {
    return missing;
  }

  long misfits() {
    return misfits;
  }

  String firstMisfit() {
    return firstMisfit;
  }

  /** The first distinct values, each with its count. */
  Map<Object, Long> counts() {
    return counts;
  }

  List<String> values() {
    return counts.keySet().stream().map(ColumnSample::text).toList();
  }

  /** The first values, for a message. */
  String listed() {
    String first =
        values().stream().limit(VALUES_LISTED).map(Texts::shown).collect(Collectors.joining(", "));
    return first + (counts.size() > VALUES_LISTED ? " and more" : "");
  }

  /** True if nearly every row has a value of its own. */
  boolean tellsRowsApart() {
    long counted = Counts.total(counts);
    return counted > 0 && counts.size() >= 0.95 * counted && missing * 20 <= counted;
  }

  private void count(Object value, Inspection.Row row) {
    String misfit = row.typed().misfits().get(column.name());
    if (misfit != null) {
      if (misfits++ == 0) {
        firstMisfit = Texts.shown(misfit) + " (" + row.file().name() + ":" + row.raw().line() + ")";
      }
    } else if (value == null) {
      missing++;
    } else {
      filled++;
      if (counts.size() < DISTINCT_KEPT) {
        counts.merge(value, 1L, Long::sum);
      }
    }
  }
}
