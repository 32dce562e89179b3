package io.churnline.run.upkeep;

import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.lake.table.Vacuum;
import io.churnline.support.Pause;
import java.util.function.Supplier;

/** Upkeep gives way to running jobs: it starts over whenever one has got in between. */
final class ConflictRetry {
  private static final int MOST_ATTEMPTS = 20;

  private ConflictRetry() {}

  static <T> T outlast(Supplier<T> work) {
    for (int attempt = 1; ; attempt++) {
      try {
        return work.get();
      } catch (Exception e) { // Scala throws SparkException without declaring it.
        if (attempt == MOST_ATTEMPTS
            || !(e instanceof ConcurrentChangeException
                || (attempt < 3 && Vacuum.mayHaveCaused(e)))) {
          throw e;
        }
        Pause.beforeAttempt(attempt);
      }
    }
  }
}
