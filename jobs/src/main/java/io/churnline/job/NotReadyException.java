package io.churnline.job;

import io.churnline.pipeline.time.Dates;

/** An earlier job has to run first. */
public final class NotReadyException extends RuntimeException {
  private final String job;

  public NotReadyException(String why, String job, Dates dates) {
    super(why + " Run 'churnline " + job + "' with " + dates.asFlags() + " first.");
    this.job = job;
  }

  public String job() {
    return job;
  }
}
