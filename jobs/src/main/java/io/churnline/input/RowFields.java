package io.churnline.input;

import java.util.List;

/** The fields of rows under a header. */
final class RowFields extends Fields {
  private final Cells cells;
  private final List<Field> columns;

  RowFields(FileLayout layout) {
    super(layout.conventions());
    this.cells = new Cells(layout.table());
    this.columns = layout.table().columns().stream().map(this::named).toList();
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
    if (width != columns.size()) {
      return width + (width == 1 ? " field" : " fields") + " for " + columns.size() + " columns";
    }
    if (repeatsHeader(row)) {
      return "it repeats the header";
    }
    for (int i = 0; i < width; i++) {
      set(columns.get(i), row[i], false);
    }
    return null;
  }

  private boolean repeatsHeader(String[] row) {
    int last = columns.size() - 1;
    return row[last].equalsIgnoreCase(columns.get(last).name)
        && row[last / 2].equalsIgnoreCase(columns.get(last / 2).name);
  }
}
