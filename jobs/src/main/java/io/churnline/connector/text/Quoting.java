package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.Limits;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/** Follows the quotes and escapes of one CSV record, to tell where it and its cells end. */
final class Quoting {
  private static final int NO_QUOTE = -1;

  private final String separator;
  private final char separatorStart;
  private final int quote;
  private final boolean escapedQuotes;
  private final boolean escaped;
  private final StringBuilder cell = new StringBuilder();
  private boolean open;
  private boolean continued;
  private boolean stray;
  private int fields;

  /**
   * @param escaped whether a backslash escapes, in quotes and outside them
   */
  Quoting(FileLayout.Table table, boolean escaped) {
    this.separator = table.delimiter();
    this.separatorStart = separator.charAt(0);
    this.quote = table.quoteMark().isEmpty() ? NO_QUOTE : table.quoteMark().charAt(0);
    this.escapedQuotes = table.backslashEscapes();
    this.escaped = escaped;
  }

  /** Starts on a record; true if the text ends inside quotes or in an escaped line break. */
  boolean opens(String text) {
    reset();
    return !isPlain(text) && staysOpen(text);
  }

  /** Takes the record's next line; true if that too leaves it open. */
  boolean staysOpen(String text) {
    scan(text, null);
    return open || continued;
  }

  /** The cells of a whole record; null when a quote is not closed. */
  String[] split(String row) {
    if (isPlain(row)) {
      return separator.length() == 1
          ? StringUtils.splitPreserveAllTokens(row, separatorStart)
          : StringUtils.splitByWholeSeparatorPreserveAllTokens(row, separator);
    }
    reset();
    List<String> cells = new ArrayList<>();
    scan(row, cells);
    return open ? null : cells.toArray(new String[fields]);
  }

  /** True if text followed a closing quote, which suggests that it closed something else. */
  boolean sawStrayQuote() {
    return stray;
  }

  /** Counted only in a record that holds a quote or an escape. */
  int fields() {
    return fields;
  }

  private boolean isPlain(String text) {
    return (quote == NO_QUOTE || text.indexOf(quote) < 0) && !(escaped && text.indexOf('\\') >= 0);
  }

  private void reset() {
    open = false;
    continued = false;
    stray = false;
    fields = 1;
  }

  /**
   * @param cells null where only the end of the record matters
   */
  private void scan(String text, List<String> cells) {
    boolean atFieldStart = !open && !continued;
    boolean closed = false;
    boolean asWritten = false;
    continued = false;
    cell.setLength(0);
    int start = 0;
    int at = 0;
    while (at < text.length()) {
      char c = text.charAt(at++);
      int meant = c == '\\' && at < text.length() ? unescaped(text.charAt(at)) : Escapes.NONE;
      if (meant != Escapes.NONE) {
        c = (char) meant;
        at++;
        atFieldStart = false;
      } else if (open) {
        if (c == quote && (at == text.length() || text.charAt(at) != quote)) {
          open = false;
          closed = true;
          continue;
        }
        at += c == quote ? 1 : 0;
      } else if (c == separatorStart && text.startsWith(separator, at - 1)) {
        end(cells, asWritten ? text.subSequence(start, at - 1) : cell);
        fields++;
        at += separator.length() - 1;
        start = at;
        atFieldStart = true;
        closed = false;
        asWritten = false;
        continue;
      } else if (c == quote && atFieldStart) {
        open = true;
        atFieldStart = false;
        continue;
      } else if (c > ' ') {
        // A quote inside a field, as in 5" disk or "Big" sale, is only a character.
        asWritten |= closed;
        stray |= closed;
        atFieldStart = false;
        continued = escaped && c == '\\' && at == text.length();
      }
      if (cells != null) {
        cell.append(c);
      }
    }
    end(cells, asWritten ? text.substring(start) : cell);
  }

  private void end(List<String> cells, CharSequence text) {
    if (cells != null && fields <= Limits.COLUMNS) {
      cells.add(text.toString());
    }
    cell.setLength(0);
  }

  private int unescaped(char next) {
    if (escaped) {
      return Escapes.meaning(next, separatorStart);
    }
    return open && escapedQuotes && (next == quote || next == '\\') ? next : Escapes.NONE;
  }
}
