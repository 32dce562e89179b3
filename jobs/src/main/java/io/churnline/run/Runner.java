package io.churnline.run;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.ConflictRetry;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.NoListException;
import io.churnline.job.NotReadyException;
import io.churnline.job.Publishing;
import io.churnline.job.Readiness;
import io.churnline.job.Stage;
import io.churnline.job.StaleExamplesException;
import io.churnline.job.lists.Lists;
import io.churnline.job.quality.GateDecision;
import io.churnline.job.train.ModelChoice;
import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.DataException;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Runs jobs in order, and plans again when another process has got in between. */
public final class Runner {

  private final JobContext context;
  private final List<Stage> stages;
  private final RunLog log;
  private GateDecision decision;
  private NoListException noList;
  private final ConflictRetry retry = new ConflictRetry();

  private Runner(JobContext context, List<Stage> stages, RunLog log) {
    this.context = context;
    this.stages = stages;
    this.log = log;
  }

  /**
   * Returns whether any job had work to do.
   *
   * @throws DataException if a gate has held back a date, once all other dates are done
   */
  public static boolean run(JobContext context, List<Stage> stages) {
    return run(context, stages, false);
  }

  /**
   * @param catchUp whether jobs before these are run too, where these need them to
   */
  public static boolean run(JobContext context, List<Stage> stages, boolean catchUp) {
    Lists.requireCome(context.pipeline(), context.dates());
    Stage last = stages.get(stages.size() - 1);
    List<Stage> toRun =
        catchUp ? List.copyOf(EnumSet.range(Stage.INGEST, last)) : withScoring(context, stages);
    Runner runner = new Runner(context, toRun, new RunLog(context, stages));
    try {
      runner.upgradeFor(stages.get(0));
      runner.runFrom(stages.get(0));
      if (runner.noList != null) {
        throw runner.noList;
      }
      if (runner.decision != null) {
        runner.decision.requireAllCleared();
      }
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      runner.log.failed(e);
      throw e;
    }
    context.lake().mendCheckpoints();
    return runner.log.finished();
  }

  // The scores of a rehearsal can be published, once they have had their picks.
  private static List<Stage> withScoring(JobContext context, List<Stage> stages) {
    return stages.equals(List.of(Stage.PUBLISH))
            && context
                .lake()
                .scores()
                .snapshot()
                .stamps()
                .containsKey(context.dates().to().toString())
        ? List.of(Stage.SCORE, Stage.PUBLISH)
        : stages;
  }

  // A single job worked on this lake before the upgrade, so it must not now ask for earlier ones.
  private void upgradeFor(Stage first) {
    if (first.compareTo(Stage.CLEAN) > 0 && Readiness.awaitsUpgrade(context)) {
      context.say("An earlier Churnline wrote this lake. Bringing its tables up to date.");
      List<Stage> earlier =
          first == Stage.FEATURES ? List.of(Stage.CLEAN) : List.of(Stage.CLEAN, Stage.FEATURES);
      boolean hadModel = hasModel();
      new Runner(context.unforced(), earlier, log).runFrom(Stage.CLEAN);
      if (first.compareTo(Stage.TRAIN) > 0 && hadModel && !hasModel()) {
        context.say("The live model reads a feature that is no longer made. Training a new one.");
        new Runner(context.unforced(), List.of(Stage.FEATURES, Stage.TRAIN), log)
            .runFrom(Stage.TRAIN);
      }
    }
  }

  private boolean hasModel() {
    return new ModelChoice(context.pipeline(), context.lake())
        .live(context.lake().registry().history())
        .isPresent();
  }

  private void runFrom(Stage first) {
    int next = stages.indexOf(first);
    int furthest = next;
    while (next < stages.size()) {
      Stage stage = stages.get(next);
      try {
        // What has been forced once is not forced again on the way back.
        JobContext job = next < furthest ? context.unforced() : context;
        log.time(stage, () -> execute(stage, job.withInterpretedQueries()));
        furthest = Math.max(furthest, ++next);
      } catch (NotReadyException e) {
        // Another process has brought in newer data since this one passed that stage.
        next = stages.indexOf(e.job());
        if (next < 0 || !retry.isAllowed()) {
          throw e;
        }
      } catch (Exception e) {
        if (!retry.follows(e)) {
          throw e;
        }
        String what =
            e instanceof ConcurrentChangeException
                ? e.getMessage()
                : "A table's file was replaced while it was read.";
        context.say(stage.command() + ": " + what + " Planning again.");
      }
    }
  }

  private JobResult execute(Stage stage, JobContext job) {
    if (stage != Stage.PUBLISH) {
      return job.lake().watch().during(() -> withGates(stage, job.atStartOf(stage)));
    }
    // What is published lies outside the lake, where no commit would catch a stale view.
    return job.pipeline().publish().isEmpty() || job.publishing() == Publishing.REHEARSAL
        ? JobResult.NOTHING
        : withGates(stage, job.atStartOf(stage));
  }

  private JobResult withGates(Stage stage, JobContext job) {
    return switch (stage.gating) {
      case NONE -> Jobs.of(stage, job).execute();
      case AFTER -> judged(stage, job);
      case BEFORE -> gated(stage, job);
    };
  }

  private JobResult judged(Stage stage, JobContext job) {
    CleanSnapshot before = job.view().clean();
    JobResult result = Jobs.of(stage, job).execute();
    JobContext after = job.lookingAgain();
    decision = new GateDecision(after, stage);
    Set<LocalDate> cleaned = after.view().clean().daysChangedSince(before);
    // A live table has the first hours of today, which are no short day.
    cleaned.removeIf(job.pipeline().yesterday()::isBefore);
    decision.warn(job.console(), cleaned);
    return result;
  }

  private JobResult gated(Stage stage, JobContext job) {
    boolean warned = decision != null;
    decision = new GateDecision(job, stage);
    if (!decision.cleared().equals(List.of(job.dates()))) {
      // A day that is ingested and not yet cleaned would look like one that never came.
      Readiness.requireClean(job);
    }
    if (!warned) {
      decision.warnOfEarlierFailures(job.console());
    }
    JobResult result = JobResult.NOTHING;
    noList = stage == Stage.SCORE ? null : noList;
    for (Dates dates : decision.cleared()) {
      try {
        boolean first = dates.equals(decision.cleared().get(0));
        result = result.and(withExamples(stage, (first ? job : job.atStartOf(stage)).only(dates)));
      } catch (NoListException e) {
        noList = e;
      }
    }
    return result;
  }

  private JobResult withExamples(Stage stage, JobContext job) {
    while (true) {
      try {
        return Jobs.of(stage, job).execute();
      } catch (StaleExamplesException e) {
        if (!Jobs.of(Stage.FEATURES, job.trainingOn(e.trainingDate()).atStartOf(Stage.FEATURES))
                .execute()
                .worked()
            && !retry.isAllowed()) {
          throw e;
        }
        job = job.atStartOf(stage);
      }
    }
  }
}
