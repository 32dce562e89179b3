package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The fields of rows under a header. */
final class RowFields extends Fields {
  private static final Set<String> TOTALS =
      Set.of(
          "total", "total:", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "合计");

  private final Cells cells;
  private final int fewestFields;
  private final List<Field> columns;

  RowFields(FileLayout layout, boolean anyShortRow) {
    super(layout);
    this.cells = new Cells(layout.table());

    this.columns = layout.table().columns().stream().map(this::named).toList();
    this.fewestFields =
        anyShortRow ? 1 : layout.table().shortRows() ? columns.size() / 2 + 1 : columns.size();
  }

  @Override
  String parse(String text) {
    String[] row = cells.split(text);
    if (row == null) {
      return "a quote is not closed";
    }
    int width = row.length;
    while (width > columns.size() && width <= Limits.COLUMNS && row[width - 1].isEmpty()) {
      width--;
    }
    if (width < columns.size() && width >= fewestFields) {
      row = Arrays.copyOf(row, columns.size());
      Arrays.fill(row, width, row.length, "");
      width = row.length;
    }
    if (width != columns.size()) {
      return width + (width == 1 ? " field" : " fields") + " for " + columns.size() + " columns";
    }
    if (repeatsHeader(row)) {
      return "it repeats the header";
    }
    if (isTotals(row)) {
      return "it is a row of totals";
    }
    for (int i = 0; i < width; i++) {
      set(columns.get(i), row[i], false);
    }
    return null;
  }

  /** A word such as Total, then nothing but sums, and blanks where there is nothing to add up. */
  private static boolean isTotals(String[] row) {
    int first = 0;
    while (first + 1 < row.length && row[first].isEmpty()) {
      first++;
    }
    String word = row[first];
    if (word.isEmpty()
        || !Character.isLetter(word.charAt(0))
        || !TOTALS.contains(word.toLowerCase(Locale.ROOT))) {
      return false;
    }
    List<String> filled = Arrays.stream(row).filter(cell -> !cell.isEmpty()).toList();
    return filled.size() < row.length
        && filled.stream().skip(1).allMatch(HeaderFinder::isNumberOrTime);
  }

  private boolean repeatsHeader(String[] row) {
    int last = columns.size() - 1;
    return row[last].equalsIgnoreCase(columns.get(last).name)
        && row[last / 2].equalsIgnoreCase(columns.get(last / 2).name);
  }
}
