package io.churnline.job;

import java.time.LocalDate;

/** Late data has changed the examples of a training. Only a training that is due pays for that. */
public final class StaleExamplesException extends RuntimeException {
  private final LocalDate trainingDate;

  public StaleExamplesException(LocalDate trainingDate) {
    super("The examples for a training on " + trainingDate + " are out of date.");
    this.trainingDate = trainingDate;
  }

  public LocalDate trainingDate() {
    return trainingDate;
  }
}
