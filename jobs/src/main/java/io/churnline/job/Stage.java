package io.churnline.job;

import io.churnline.job.clean.CleanJob;
import io.churnline.job.features.FeaturesJob;
import io.churnline.job.ingest.IngestJob;
import io.churnline.job.report.ReportJob;
import io.churnline.job.score.ScoreJob;
import io.churnline.job.train.TrainJob;
import java.util.Locale;

/** The five jobs and the report, in their order. */
public enum Stage {
  INGEST,
  CLEAN,
  FEATURES,
  TRAIN,
  SCORE,
  REPORT;

  public JobResult execute(JobContext context) {
    return switch (this) {
      case INGEST -> new IngestJob(context).execute();
      case CLEAN -> new CleanJob(context).execute();
      case FEATURES -> new FeaturesJob(context).execute();
      case TRAIN -> new TrainJob(context).execute();
      case SCORE -> new ScoreJob(context).execute();
      case REPORT -> new ReportJob(context).execute();
    };
  }

  public String command() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Stage ofCommand(String command) {
    return valueOf(command.toUpperCase(Locale.ROOT));
  }
}
