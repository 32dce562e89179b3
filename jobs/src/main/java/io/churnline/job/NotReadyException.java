package io.churnline.job;

import io.churnline.pipeline.time.Dates;

/** An earlier job has to run first. */
public final class NotReadyException extends RuntimeException {
  private final Stage job;

  public NotReadyException(String why, Stage job, Dates dates) {
    super(why + " Run 'churnline " + job.command() + "' with " + dates.asFlags() + " first.");
    this.job = job;
  }

  public Stage job() {
    return job;
  }
}
