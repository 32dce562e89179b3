package io.churnline.connector.text;

import io.churnline.connector.spi.BadFileException;

/** The first row of a file holds data. {@code init} answers by naming the columns itself. */
public final class MissingHeaderException extends BadFileException {
  private final int columns;

  MissingHeaderException(long line, int columns) {
    super(
        "it seems to have no header, since line %s holds data.".formatted(line)
            + " Name its %s columns in format.columns,".formatted(columns)
            + " or set format.header_line if it has one");
    this.columns = columns;
  }

  public int columns() {
    return columns;
  }
}
