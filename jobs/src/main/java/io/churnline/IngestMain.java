package io.churnline;

import io.churnline.cli.Churnline;
import io.churnline.job.Stage;

/** The ingest job, for spark-submit. Takes the arguments of {@code churnline ingest}. */
public final class IngestMain {
  private IngestMain() {}

  public static void main(String[] arguments) {
    Churnline.runJob(Stage.INGEST, arguments);
  }
}
