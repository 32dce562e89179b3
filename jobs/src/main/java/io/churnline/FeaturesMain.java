package io.churnline;

import io.churnline.cli.Churnline;
import io.churnline.job.Stage;

/** The features job, for spark-submit. Takes the arguments of {@code churnline features}. */
public final class FeaturesMain {
  private FeaturesMain() {}

  public static void main(String[] arguments) {
    Churnline.runJob(Stage.FEATURES, arguments);
  }
}
