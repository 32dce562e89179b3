package io.churnline;

import io.churnline.cli.Churnline;
import io.churnline.job.Stage;

/** The score job, for spark-submit. Takes the arguments of {@code churnline score}. */
public final class ScoreMain {
  private ScoreMain() {}

  public static void main(String[] arguments) {
    Churnline.runJob(Stage.SCORE, arguments);
  }
}
