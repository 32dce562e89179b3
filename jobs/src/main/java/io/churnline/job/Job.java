package io.churnline.job;

import java.time.LocalDate;
import java.util.Optional;

/** One stage of a run, for the pipeline and dates of its context. */
public interface Job {

  /** Work that waits, and why in words. */
  record Pending(boolean settingsChanged, String why) {
    public static Optional<Pending> when(boolean holds, String why) {
      return holds ? Optional.of(new Pending(false, why)) : Optional.empty();
    }
  }

  JobResult execute();

  /** What {@link #execute} would find to do for this date, judged from commits without Spark. */
  Optional<Pending> pending(LocalDate date);
}
