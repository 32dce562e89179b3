package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout;
import java.util.List;
import java.util.regex.Pattern;

/** The backslash escapes of PostgreSQL, MySQL, Redshift and Snowflake. */
final class Escapes {
  static final int NONE = -1;

  /** The line with which pg_dump ends a table. */
  static final String END_OF_DATA = "\\.";

  private static final String LETTERS = "nrtbfv0Z";
  private static final String CONTROLS = "\n\r\t\b\f\013\0\032";
  private static final Pattern WINDOWS_PATH =
      Pattern.compile("(?<!\\w)(?:[A-Za-z]:|(?<!\\\\)\\\\\\\\[\\w.-]++)\\\\\\w");
  private static final Pattern NULL_MARKER = Pattern.compile("\\\\N(?!\\w)");

  private Escapes() {}

  /** What a backslash and this character stand for. \N stays, as the marker of no value. */
  static int meaning(char next, char separator) {
    if (next == separator || "\\\"'\n".indexOf(next) >= 0) {
      return next;
    }
    int letter = LETTERS.indexOf(next);
    return letter < 0 ? NONE : CONTROLS.charAt(letter);
  }

  /**
   * Whether the backslashes in these lines are escapes; null if they do not tell. A tool that
   * escapes writes no backslash bare, so one that escapes nothing shows that none does.
   */
  static Boolean shownBy(List<String> lines, char separator) {
    boolean structure = false;
    boolean doubled = false;
    boolean controls = false;
    boolean nulls = false;
    for (String line : lines) {
      int at = line.equals(END_OF_DATA) ? -1 : line.indexOf('\\');
      if (at >= 0 && WINDOWS_PATH.matcher(line).find()) {
        return false;
      }
      while (at >= 0) {
        char next = at + 1 < line.length() ? line.charAt(at + 1) : '\n';
        int marker = next == '\\' ? at + 1 : at;
        boolean isNull = NULL_MARKER.matcher(line).region(marker, line.length()).lookingAt();
        if (!isNull && meaning(next, separator) == NONE) {
          return false;
        }
        nulls |= isNull;
        structure |= next == separator || next == '\n';
        doubled |= next == '\\';
        controls |= "nrt".indexOf(next) >= 0;
        at = line.indexOf('\\', at + 2);
      }
    }
    // Ordinary CSV may hold \n or \\ as text. Between tabs, or beside \N, a database wrote them.
    boolean database = separator == '\t' || nulls;
    boolean shown =
        structure || (doubled && (database || separator == '|')) || (controls && database);
    return shown ? Boolean.TRUE : null;
  }

  /** For a row of a file whose first lines did not tell. */
  static boolean shownBy(String row, FileLayout.Table table) {
    return table.escaped() == null
        && row.indexOf('\\') >= 0
        && table.columns().size() > 1
        && Boolean.TRUE.equals(shownBy(List.of(row), table.separator()));
  }
}
