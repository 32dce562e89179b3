package io.churnline.run;

import io.churnline.clean.CleanJob;
import io.churnline.features.FeaturesJob;
import io.churnline.ingest.IngestJob;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.report.ReportJob;
import io.churnline.score.ScoreJob;
import io.churnline.train.TrainJob;
import java.util.Locale;

/** The five jobs and the report, in their order. */
public enum Stage {
  INGEST,
  CLEAN,
  FEATURES,
  TRAIN,
  SCORE,
  REPORT;

  JobResult execute(JobContext context) {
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
