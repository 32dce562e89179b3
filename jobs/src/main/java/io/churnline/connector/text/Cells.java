package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.values.Texts;

/** Splits the rows of one table into stripped cells. */
public final class Cells {
  private final FileLayout.Table table;
  private final Quoting quoting;
  private final Quoting escaping;

  public Cells(FileLayout.Table table) {
    this.table = table;
    boolean aligned = table.separator() == null;
    this.quoting = aligned ? null : new Quoting(table, Boolean.TRUE.equals(table.escaped()));
    this.escaping = aligned ? null : new Quoting(table, true);
  }

  /** Null when a quote is not closed. */
  public String[] split(String row) {
    String[] cells =
        quoting == null
            ? Alignment.split(row, table.spans(), table.columns().size())
            : delimited(row);
    for (int i = 0; cells != null && i < cells.length; i++) {
      cells[i] = cells[i] == null ? "" : unwrapped(Texts.strip(cells[i]));
    }
    return cells;
  }

  private String[] delimited(String row) {
    if (Escapes.shownBy(row, table)) {
      String[] unescaped = escaping.split(row);
      if (fits(unescaped)) {
        return unescaped;
      }
    }
    String[] cells = quoting.split(row);
    if (cells != null && cells.length == 1 && table.columns().size() > 1) {
      // A spreadsheet that expects another separator saves each row as one quoted cell.
      String[] inner = quoting.split(cells[0]);
      return fits(inner) ? inner : cells;
    }
    return cells;
  }

  private boolean fits(String[] cells) {
    return cells != null && cells.length == table.columns().size();
  }

  /** Exports write ="007" to make a spreadsheet keep the zeros. */
  private static String unwrapped(String cell) {
    return cell.startsWith("=\"") && cell.indexOf('"', 2) == cell.length() - 1
        ? cell.substring(2, cell.length() - 1)
        : cell;
  }
}
