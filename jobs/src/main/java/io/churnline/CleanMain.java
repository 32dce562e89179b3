package io.churnline;

import io.churnline.cli.Churnline;
import io.churnline.job.Stage;

/** The clean job, for spark-submit. Takes the arguments of {@code churnline clean}. */
public final class CleanMain {
  private CleanMain() {}

  public static void main(String[] arguments) {
    Churnline.runJob(Stage.CLEAN, arguments);
  }
}
