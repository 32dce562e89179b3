package io.churnline.run;

import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.NoListException;
import io.churnline.job.NotReadyException;
import io.churnline.job.Stage;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.DataException;
import io.churnline.support.StoreFaults;
import io.churnline.support.UsageException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Times a run's jobs, and leaves a record of it in the lake. Nothing depends on these records. */
final class RunLog {
  private static final Logger LOG = LoggerFactory.getLogger(RunLog.class);

  private final JobContext context;
  private final String command;
  private final Instant started = Instant.now();
  private final List<RunRecord.Job> jobs = new ArrayList<>();
  private Stage running;

  RunLog(JobContext context, List<Stage> stages) {
    this.context = context;
    this.command = stages.size() == 1 ? stages.get(0).command() : "run";
  }

  JobResult time(Stage stage, Supplier<JobResult> job) {
    Instant start = Instant.now();
    running = stage;
    JobResult result = job.get();
    running = null;
    if (result.worked()) {
      jobs.add(new RunRecord.Job(stage.command(), secondsSince(start), result.counts()));
    }
    return result;
  }

  /** Returns whether any job had work to do. */
  boolean finished() {
    if (!jobs.isEmpty()) {
      store("done");
    }
    return !jobs.isEmpty();
  }

  void failed(Exception failure) {
    // A wrong pipeline file writes nothing, and a store that has gone would only be waited for
    // again.
    if (failure instanceof UsageException
        || StoreFaults.isOutage(failure)
        || !context.lake().exists()) {
      return;
    }
    if (running == null) {
      store(failure instanceof NoListException ? "had no model" : "failed a quality gate");
    } else if (failure instanceof NotReadyException) {
      store("not ready for " + running.command());
    } else {
      boolean badData = ExceptionUtils.indexOfType(failure, DataException.class) >= 0;
      store((badData ? "bad data in " : "failed in ") + running.command());
    }
  }

  private void store(String outcome) {
    try {
      Dates dates = context.dates();
      double seconds = secondsSince(started);
      new RunRecord(command, dates.from(), dates.to(), started, seconds, outcome, jobs)
          .store(context.lake());
    } catch (UncheckedIOException e) {
      LOG.warn("The run's record could not be stored", e);
    }
  }

  private static double secondsSince(Instant start) {
    return Math.round(Duration.between(start, Instant.now()).toMillis() / 100.0) / 10.0;
  }
}
