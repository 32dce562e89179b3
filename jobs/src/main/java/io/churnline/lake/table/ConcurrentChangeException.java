package io.churnline.lake.table;

/** Another writer changed what this one was about to replace. The job must plan again. */
public final class ConcurrentChangeException extends RuntimeException {
  public ConcurrentChangeException(String what) {
    super("Another job changed " + what + " at the same time.");
  }
}
