package io.churnline.cli.setup;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.values.Texts;
import io.churnline.support.Counts;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The values that one column held in the rows that were looked at. */
final class ColumnSample {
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

  static List<ColumnSample> of(List<SourceColumn> columns) {
    return columns.stream().map(ColumnSample::new).toList();
  }

  static List<ColumnSample> of(Inspection inspection) {
    List<ColumnSample> profiles = of(inspection.schema().columns());
    inspection.forEachRow(row -> count(profiles, row));
    return profiles;
  }

  static void count(List<ColumnSample> profiles, Inspection.Row row) {
    TypedRecord typed = row.typed();
    for (int i = 0; typed.rejection() == null && i < profiles.size(); i++) {
      profiles.get(i).count(typed.values()[i], row);
    }
  }

  /** A value as it is shown to people: 7 and not 7.0, and nothing for null. */
  static String text(Object value) {
    if (value instanceof Double number) {
      return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
    return value == null ? "" : value.toString();
  }

  String name() {
    return column.name();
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
    return new ArrayList<>(counts.keySet().stream().map(ColumnSample::text).toList());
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
