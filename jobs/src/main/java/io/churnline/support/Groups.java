package io.churnline.support;

import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.commons.collections4.iterators.PeekingIterator;

/** Works through a task's rows a few at a time, such as those of one day or one customer. */
public final class Groups {
  private Groups() {}

  /** Takes this many rows, or all that are left. */
  public static <R> List<R> take(Iterator<R> rows, int most) {
    return IteratorUtils.toList(IteratorUtils.boundedIterator(rows, most));
  }

  /**
   * @param group takes some rows, at least one, and gives what they come to
   */
  public static <R, T> Iterator<T> flatMap(
      Iterator<R> rows, Function<PeekingIterator<R>, Iterator<T>> group) {
    PeekingIterator<R> ahead = new PeekingIterator<>(rows);
    return new LazyIteratorChain<>() {
      @Override
      protected Iterator<T> nextIterator(int count) {
        return ahead.hasNext() ? group.apply(ahead) : null;
      }
    };
  }
}
