package io.churnline.support;

import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.apache.commons.collections4.iterators.PeekingIterator;

/** Works through a task's rows a few at a time, such as those of one day or one customer. */
public final class Groups {
  private Groups() {}

  /**
   * @param group takes some rows, at least one, and gives what they come to
   */
  public static <R, T> Iterator<T> flatMap(
      Iterator<R> rows, Function<PeekingIterator<R>, Iterator<T>> group) {
    PeekingIterator<R> ahead = new PeekingIterator<>(rows);
    return new Iterator<>() {
      private Iterator<T> ready = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!ready.hasNext() && ahead.hasNext()) {
          ready = group.apply(ahead);
        }
        return ready.hasNext();
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return ready.next();
      }
    };
  }
}
