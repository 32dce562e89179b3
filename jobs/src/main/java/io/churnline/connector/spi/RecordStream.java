package io.churnline.connector.spi;

import java.util.Iterator;

/**
 * Records as text. A unit that cannot be read to its end is refused with an error that names it.
 */
public interface RecordStream extends Iterator<RawRecord>, AutoCloseable {
  FileLayout layout();

  @Override
  void close();
}
