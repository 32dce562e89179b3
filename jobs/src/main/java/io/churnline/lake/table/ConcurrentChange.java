package io.churnline.lake.table;

/** Another writer changed what this one was about to replace. The job must plan again. */
public final class ConcurrentChange extends RuntimeException {
  public ConcurrentChange(String what) {
    super("Another job changed " + what + " at the same time.");
  }
}
