package io.churnline.job;

import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.lake.table.Vacuum;
import io.churnline.support.Pause;
import java.util.function.Supplier;

/** Work gives way to a rival job: it starts over whenever one has got in between, up to a limit. */
public final class ConflictRetry {
  private static final int MOST_RESTARTS = 30;
  private static final int MOST_LOST_FILES = 3;

  private int restarts;
  private int lostFiles;

  public static <T> T outlast(Supplier<T> work) {
    for (ConflictRetry retry = new ConflictRetry(); ; ) {
      try {
        return work.get();
      } catch (Exception e) { // Scala throws SparkException without declaring it.
        if (!retry.follows(e)) {
          throw e;
        }
      }
    }
  }

  public static void run(Runnable work) {
    outlast(
        () -> {
          work.run();
          return null;
        });
  }

  /** Whether to start over after this failure. If so, waits a moment first. */
  public boolean follows(Exception failure) {
    // Forgetting deletes replaced files at once, under the hands of whoever is reading them.
    if (!(failure instanceof ConcurrentChangeException
            || (Vacuum.mayHaveCaused(failure) && ++lostFiles <= MOST_LOST_FILES))
        || !isAllowed()) {
      return false;
    }
    Pause.beforeAttempt(restarts);
    return true;
  }

  /** Counts one more start. */
  public boolean isAllowed() {
    return ++restarts <= MOST_RESTARTS;
  }
}
