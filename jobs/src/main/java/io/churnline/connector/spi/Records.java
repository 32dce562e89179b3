package io.churnline.connector.spi;

import java.io.Closeable;
import java.io.IOException;

/** The records of a file of one kind, or of a table. */
public interface Records extends Closeable {
  /** Null at the end. */
  RawRecord next() throws IOException;

  @Override
  default void close() throws IOException {}
}
