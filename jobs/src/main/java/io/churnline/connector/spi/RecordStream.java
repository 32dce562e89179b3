package io.churnline.connector.spi;

import java.util.Iterator;

/**
 * Records as text. A unit that cannot be read to its end is refused with an error that names it.
 */
public interface RecordStream extends Iterator<RawRecord>, AutoCloseable {
  FileLayout layout();

  @Override
  void close();

  /** Records that need no closing, numbered from 1. */
  static RecordStream of(FileLayout layout, Iterator<String> texts) {
    return new RecordStream() {
      private long row;

      @Override
      public FileLayout layout() {
        return layout;
      }

      @Override
      public boolean hasNext() {
        return texts.hasNext();
      }

      @Override
      public RawRecord next() {
        return new RawRecord(++row, texts.next());
      }

      @Override
      public void close() {}
    };
  }
}
