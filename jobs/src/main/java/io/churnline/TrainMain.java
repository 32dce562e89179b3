package io.churnline;

import io.churnline.cli.Churnline;
import io.churnline.job.Stage;

/** The train job, for spark-submit. Takes the arguments of {@code churnline train}. */
public final class TrainMain {
  private TrainMain() {}

  public static void main(String[] arguments) {
    Churnline.runJob(Stage.TRAIN, arguments);
  }
}
