package io.churnline.job.report.page;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/** Makes a table with a row for each item, one column after the other. */
public final class Listing<T> {
  private final Collection<T> items;
  private final List<String> titles = new ArrayList<>();
  private final List<Function<T, Cell>> columns = new ArrayList<>();

  public Listing(Collection<T> items) {
    this.items = items;
  }

  public Listing<T> column(String title, Function<T, Cell> cell) {
    titles.add(title);
    columns.add(cell);
    return this;
  }

  public HtmlTable table() {
    List<List<Cell>> rows = new ArrayList<>();
    items.forEach(item -> rows.add(columns.stream().map(cell -> cell.apply(item)).toList()));
    return new HtmlTable("plain", titles, rows);
  }
}
