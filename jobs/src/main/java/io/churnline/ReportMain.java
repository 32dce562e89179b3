package io.churnline;

import io.churnline.cli.Churnline;
import io.churnline.job.Stage;

/** The report job, for spark-submit. Takes the arguments of {@code churnline report}. */
public final class ReportMain {
  private ReportMain() {}

  public static void main(String[] arguments) {
    Churnline.runJob(Stage.REPORT, arguments);
  }
}
