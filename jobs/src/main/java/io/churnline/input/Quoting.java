package io.churnline.input;

/** Follows the quotes through the lines of one CSV record, to tell where it ends. */
final class Quoting {
  private final char separator;
  private final boolean backslashEscapes;
  private boolean open;
  private boolean stray;
  private int fields;

  Quoting(char separator, boolean backslashEscapes) {
    this.separator = separator;
    this.backslashEscapes = backslashEscapes;
  }

  /** Starts on a record; true if the text ends inside quotes. */
  boolean opens(String text) {
    open = false;
    stray = false;
    fields = 1;
    return text.indexOf('"') >= 0 && staysOpen(text);
  }

  /** Takes the record's next line; true if it too ends inside quotes. */
  boolean staysOpen(String text) {
    boolean atFieldStart = !open;
    boolean justClosed = false;
    int at = 0;
    while (at < text.length()) {
      char c = text.charAt(at++);
      if (open) {
        boolean escapes = c == '"' || (c == '\\' && backslashEscapes);
        if (escapes && at < text.length() && (text.charAt(at) == '"' || text.charAt(at) == c)) {
          at++;
        } else if (c == '"') {
          open = false;
          justClosed = true;
        }
      } else if (c == separator) {
        fields++;
        atFieldStart = true;
        justClosed = false;
      } else if (c > ' ') {
        // A quote inside a field, as in 5" disk, is only a character.
        open = c == '"' && atFieldStart;
        stray |= justClosed;
        atFieldStart = false;
      }
    }
    return open;
  }

  /** True if text followed a closing quote, which suggests that it closed something else. */
  boolean sawStrayQuote() {
    return stray;
  }

  /** Counted only in a record that holds a quote. */
  int fields() {
    return fields;
  }
}
