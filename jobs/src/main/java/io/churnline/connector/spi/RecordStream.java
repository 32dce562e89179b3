package io.churnline.connector.spi;

import java.io.IOException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A unit's records as text. One that cannot be read to its end is refused with an error. */
public final class RecordStream implements Iterator<RawRecord>, AutoCloseable {
  private final FileLayout layout;
  private final Records records;
  private final Function<Exception, RuntimeException> refusal;
  private RawRecord ahead;
  private boolean ended;

  /** For records whose own failures name their unit. */
  public RecordStream(FileLayout layout, Records records) {
    this(layout, records, ExceptionUtils::asRuntimeException);
  }

  public RecordStream(
      FileLayout layout, Records records, Function<Exception, RuntimeException> refusal) {
    this.layout = layout;
    this.records = records;
    this.refusal = refusal;
  }

  /** Records that need no closing, numbered from 1. */
  public static RecordStream of(FileLayout layout, Iterator<String> texts) {
    AtomicLong row = new AtomicLong();
    return new RecordStream(
        layout, () -> texts.hasNext() ? new RawRecord(row.incrementAndGet(), texts.next()) : null);
  }

  public FileLayout layout() {
    return layout;
  }

  @Override
  public boolean hasNext() {
    if (ahead == null && !ended) {
      try {
        ahead = records.next();
      } catch (IOException | RuntimeException e) {
        throw refusal.apply(e);
      }
      ended = ahead == null;
    }
    return !ended;
  }

  @Override
  public RawRecord next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    RawRecord next = ahead;
    ahead = null;
    return next;
  }

  @Override
  public void close() {
    try {
      records.close();
    } catch (IOException e) {
      throw refusal.apply(e);
    }
  }
}
