package io.churnline.input;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import io.churnline.input.values.Texts;
import org.apache.commons.lang3.StringUtils;

/** Splits the rows of one table into stripped cells. */
final class Cells {
  private final FileLayout.Table table;
  private final Quoting quoting;
  private CsvParser quotedRows;

  Cells(FileLayout.Table table) {
    this.table = table;
    this.quoting =
        table.separator() == null ? null : new Quoting(table.separator(), table.backslashEscapes());
  }

  /** Null when a quote is not closed. */
  String[] split(String row) {
    String[] cells = quoting == null ? Alignment.split(row, table.spans()) : delimited(row);
    if (quoting != null
        && cells != null
        && cells.length == 1
        && cells[0] != null
        && table.columns().size() > 1) {
      // A spreadsheet that expects another separator saves each row as one quoted cell.
      String[] inner = delimited(cells[0]);
      cells = inner != null && inner.length == table.columns().size() ? inner : cells;
    }
    for (int i = 0; cells != null && i < cells.length; i++) {
      cells[i] = cells[i] == null ? "" : unwrapped(Texts.strip(cells[i]));
    }
    return cells;
  }

  private String[] delimited(String row) {
    if (row.indexOf('"') < 0) {
      return StringUtils.splitPreserveAllTokens(row, table.separator());
    }
    if (quoting.opens(row)) {
      return null;
    }
    if (quoting.fields() > Limits.COLUMNS) {
      return new String[quoting.fields()];
    }
    if (quotedRows == null) {
      quotedRows = parser();
    }
    try {
      return quotedRows.parseLine(row);
    } catch (TextParsingException e) {
      quotedRows = null;
      return null;
    }
  }

  private CsvParser parser() {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(table.separator());
    settings.getFormat().setLineSeparator("\n");
    if (table.backslashEscapes()) {
      settings.getFormat().setQuoteEscape('\\');
      settings.getFormat().setCharToEscapeQuoteEscaping('\\');
    }
    settings.setCommentProcessingEnabled(false);
    settings.setUnescapedQuoteHandling(UnescapedQuoteHandling.STOP_AT_DELIMITER);
    settings.setMaxCharsPerColumn(-1);
    settings.setMaxColumns(Limits.COLUMNS + 1);
    settings.setInputBufferSize(16 * 1024);
    settings.setReadInputOnSeparateThread(false);
    return new CsvParser(settings);
  }

  /** Exports write ="007" to make a spreadsheet keep the zeros. */
  private static String unwrapped(String cell) {
    return cell.startsWith("=\"") && cell.indexOf('"', 2) == cell.length() - 1
        ? cell.substring(2, cell.length() - 1)
        : cell;
  }
}
