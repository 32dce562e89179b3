package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.values.Texts;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/**
 * Joins lines into the rows of a table.
 *
 * <p>A quote or an escape may span lines only if they then make one proper row. Otherwise its line
 * stands alone, to be rejected later, and the lines after it are read as if nothing had happened.
 */
public final class TableRecords implements Records {
  /** Swallowed lines with this many separators, a full row's in each, are not one text. */
  private static final int TELLING_SEPARATORS = 4;

  private final Records lines;
  private final char separator;
  private final FileLayout.Table table;
  private final Quoting quoting;
  private final Quoting escaping;
  private final long firstLine;
  private final int width;
  private final boolean shortRows;
  private final Deque<RawRecord> putBack = new ArrayDeque<>();
  private boolean ranOutInQuotes;

  /** A table with no columns yet is being sampled, and its rows may have any width. */
  public TableRecords(Records lines, FileLayout.Table table) {
    this.lines = lines;
    this.separator = table.separator() == null ? ' ' : table.separator();
    this.table = table;
    boolean aligned = table.separator() == null;
    this.quoting = aligned ? null : new Quoting(table, Boolean.TRUE.equals(table.escaped()));
    this.escaping = aligned ? null : new Quoting(table, true);
    this.firstLine = table.firstLine();
    this.width = table.columns().size();
    this.shortRows = table.shortRows();
  }

  @Override
  public RawRecord next() throws IOException {
    for (RawRecord line = nextLine(); line != null; line = nextLine()) {
      if (line.line() >= firstLine && !isEmptyRow(line.text(), separator)) {
        return quoting == null ? line : whole(line);
      }
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }

  /** True if more lines might have changed what was read. */
  public boolean ranOutInQuotes() {
    return ranOutInQuotes;
  }

  private RawRecord nextLine() throws IOException {
    return putBack.isEmpty() ? lines.next() : putBack.pop();
  }

  private RawRecord whole(RawRecord line) throws IOException {
    RawRecord row = null;
    if (Escapes.shownBy(line.text(), table) && escaping.opens(line.text())) {
      row = joined(line, escaping, false);
    }
    if (row == null && quoting.opens(line.text())) {
      row = joined(line, quoting, true);
    }
    return row == null ? line : row;
  }

  /**
   * Null if the lines make no row.
   *
   * @param sure false where the row must prove the rules, by having exactly a row's fields
   */
  private RawRecord joined(RawRecord first, Quoting rules, boolean sure) throws IOException {
    List<RawRecord> parts = new ArrayList<>(List.of(first));
    long length = first.text().length();
    boolean open = true;
    while (open && parts.size() < Limits.RECORD_LINES && length <= Limits.RECORD_BYTES) {
      RawRecord line = nextLine();
      if (line == null) {
        ranOutInQuotes = true;
        break;
      }
      parts.add(line);
      length += line.text().length() + 1;
      open = rules.staysOpen(line.text());
      if (rules.sawStrayQuote() || (width > 0 && rules.fields() > width + 1)) {
        break;
      }
    }
    boolean fits = sure ? hasWidth(rules.fields()) : rules.fields() == width;
    if (!open && !rules.sawStrayQuote() && fits && !areRowsThemselves(parts)) {
      return new RawRecord(
          first.line(), parts.stream().map(RawRecord::text).collect(Collectors.joining("\n")));
    }
    for (int i = parts.size() - 1; i > 0; i--) {
      putBack.push(parts.get(i));
    }
    return null;
  }

  /** One field more may be a trailing separator. */
  private boolean hasWidth(int fields) {
    return width == 0 || ((shortRows || fields >= width) && fields <= width + 1);
  }

  /** Two stray quotes in one column make a proper row out of all the rows between them. */
  private boolean areRowsThemselves(List<RawRecord> parts) {
    List<RawRecord> filled = parts.stream().filter(part -> !part.text().isBlank()).toList();
    long full =
        filled.stream()
            .filter(part -> StringUtils.countMatches(part.text(), table.delimiter()) >= width - 1)
            .count();
    return full * 10 > filled.size() * 7L
        && (full - 1) * (width - 1) >= TELLING_SEPARATORS
        && width > 1;
  }

  /** True also for the rules and fences that are drawn around a printed table. */
  public static boolean isEmptyRow(String text, char separator) {
    int at = 0;
    while (at < text.length()) {
      char c = text.charAt(at);
      if (text.startsWith("\"\"", at)) {
        at += 2;
      } else if (c == separator || Texts.isSpace(c) || c == '-' || c == '=' || c == '+') {
        at++;
      } else {
        return text.equals(Escapes.END_OF_DATA)
            || (at == 0 && text.startsWith("```") && text.indexOf(separator) < 0);
      }
    }
    return true;
  }
}
