package io.churnline.support;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Random back-off, so that writers who collided do not collide again. */
public final class Pause {
  private Pause() {}

  public static void beforeAttempt(int attempt) {
    long longestMillis = 50L << Math.min(attempt, 5);
    LockSupport.parkNanos(
        TimeUnit.MILLISECONDS.toNanos(ThreadLocalRandom.current().nextLong(longestMillis)));
  }
}
