package io.churnline.run;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.ConflictRetry;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.NoListException;
import io.churnline.job.NotReadyException;
import io.churnline.job.Readiness;
import io.churnline.job.Stage;
import io.churnline.job.StaleExamplesException;
import io.churnline.job.lists.Lists;
import io.churnline.job.quality.GateDecision;
import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.result.Journal;
import io.churnline.run.result.Stop;
import io.churnline.support.DataException;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Plans a run's steps, and does them in order. A job that finds an input behind, as when another
 * process has brought in newer data, has the steps that it lacks put before it.
 */
public final class Runner {
  private final JobContext context;
  private final Journal journal;
  private final RunLog log;
  private final ConflictRetry retry = new ConflictRetry();

  private final Set<LocalDate> rebuiltExamples = new HashSet<>();
  private NoListException noList;
  private GateDecision decision;
  private boolean hasJudged;

  private Runner(JobContext context, List<Stage> stages, Journal journal) {
    this.context = context;
    this.journal = journal;
    this.log = new RunLog(context, stages);
  }

  /**
   * Returns whether any job had work to do.
   *
   * @throws DataException if a gate has held back a date, once all other dates are done
   */
  public static boolean run(JobContext context, List<Stage> stages) {
    return run(context, stages, Steps.withScoring(context, stages));
  }

  /** Like {@link #run}, and also runs the jobs before these, where these need them to. */
  public static boolean catchUp(JobContext context, List<Stage> stages) {
    return run(
        context, stages, List.copyOf(EnumSet.range(Stage.INGEST, stages.get(stages.size() - 1))));
  }

  /**
   * Like {@link #catchUp}, for a scheduler's task. A failed gate fails only the jobs that make and
   * deliver the list, so that there is one red task.
   */
  public static boolean asTask(
      JobContext context, List<Stage> stages, TaskPlan task, Journal journal) {
    Runner runner = new Runner(context, stages, journal);
    return runner.logged(
        () -> {
          runner.follow(task.of(context, stages, journal));
          if (stages.contains(Stage.SCORE) || stages.contains(Stage.PUBLISH)) {
            runner.requireLists();
          } else if (runner.missingLists().isPresent()) {
            context.say("A quality gate holds back some dates, as the task score will tell.");
          }
        });
  }

  private static boolean run(JobContext context, List<Stage> stages, List<Stage> mayRun) {
    Runner runner = new Runner(context, stages, new Journal("run", context.console()));
    return runner.logged(
        () -> {
          runner.follow(Steps.plan(context, stages, mayRun));
          runner.requireLists();
        });
  }

  private boolean logged(Runnable work) {
    Lists.requireCome(context.pipeline(), context.dates());
    try {
      work.run();
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      log.failed(e);
      throw e;
    }
    context.lake().mendCheckpoints();
    return log.finished();
  }

  private void follow(List<Supplier<List<Step>>> plan) {
    for (Supplier<List<Step>> part : plan) {
      for (Step step : part.get()) {
        journal.begin(step.answersTo().command());
        JobResult result = take(step);
        boolean own = step.purpose() == Step.Purpose.COMMAND;
        journal.did((own || result.worked()) ? step.context().dates().each() : List.of(), result);
        if (own && step.stage() == Stage.SCORE) {

          missingLists().flatMap(Stop::of).ifPresent(journal::stop);
        }
      }
    }
  }

  private Optional<DataException> missingLists() {
    return Optional.<DataException>ofNullable(noList)
        .or(() -> Optional.ofNullable(decision).flatMap(GateDecision::failure));
  }

  private void requireLists() {
    Optional<DataException> missing = missingLists();
    if (missing.isPresent()) {
      throw missing.get();
    }
  }

  /** A step that fails starts over with a new view of the lake, after the steps that it lacked. */
  private JobResult take(Step step) {
    while (true) {
      try {
        return log.time(step.stage(), () -> execute(step));
      } catch (NotReadyException e) {
        if (step.purpose() == Step.Purpose.EXAMPLES) {
          return JobResult.NOTHING; // The training lacks the same, for the run's own dates.
        }
        if (!step.mayRun().contains(e.job()) || !retry.isAllowed()) {
          throw e;
        }
        step.leadingFrom(e.job()).forEach(this::take);
      } catch (StaleExamplesException e) {
        if (!rebuiltExamples.add(e.trainingDate()) && !retry.isAllowed()) {
          throw e;
        }
        take(step.examplesFor(e.trainingDate()));
      } catch (Exception e) {
        if (!retry.follows(e)) {
          throw e;
        }
        String what =
            e instanceof ConcurrentChangeException
                ? e.getMessage()
                : "A table's file was replaced while it was read.";
        step.context().say(step.stage().command() + ": " + what + " Planning again.");
      }
    }
  }

  private JobResult execute(Step step) {
    Stage stage = step.stage();
    Supplier<JobResult> work =
        () -> {
          JobContext job = step.context().withInterpretedQueries().atStartOf(stage);
          return switch (stage.gating) {
            case NONE -> Jobs.of(stage, job).execute();
            case AFTER -> judged(step, job);
            case BEFORE -> gated(step, job);
          };
        };
    // Outside the lake, no commit would catch a stale view.
    return stage.leavesLake() ? work.get() : step.context().lake().watch().during(work);
  }

  private JobResult judged(Step step, JobContext job) {
    CleanSnapshot before = job.view().clean();
    JobResult result = Jobs.of(step.stage(), job).execute();
    JobContext after = job.lookingAgain();
    Set<LocalDate> cleaned = after.view().clean().daysChangedSince(before);
    // A live table has the first hours of today, which are no short day.
    cleaned.removeIf(job.pipeline().yesterday()::isBefore);
    decide(step, after).warn(job.console(), cleaned);
    return result;
  }

  private JobResult gated(Step step, JobContext job) {
    Stage stage = step.stage();
    boolean warned = hasJudged;
    GateDecision gates = decide(step, job);
    if (!gates.cleared().equals(List.of(job.dates()))) {
      // A day that is ingested and not yet cleaned would look like one that never came.
      Readiness.requireClean(job);
    }
    if (!warned) {
      gates.warnOfEarlierFailures(job.console());
    }

    JobResult result = JobResult.NOTHING;
    boolean own = step.purpose() == Step.Purpose.COMMAND;
    if (own && stage == Stage.SCORE) {
      noList = null; // Of an earlier attempt.
    }
    for (Dates dates : gates.cleared()) {
      // A later stretch must see what the earlier ones have committed.
      JobContext seen = dates.equals(gates.cleared().get(0)) ? job : job.atStartOf(stage);
      try {
        result = result.and(Jobs.of(stage, seen.only(dates)).execute());
      } catch (NoListException e) {
        noList = own ? e : noList;
      }
    }
    return result;
  }

  private GateDecision decide(Step step, JobContext job) {
    GateDecision gates = new GateDecision(job, step.stage());
    hasJudged = true;
    if (step.purpose() == Step.Purpose.COMMAND) {
      decision = gates;
    }
    return gates;
  }
}
