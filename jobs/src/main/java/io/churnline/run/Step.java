package io.churnline.run;

import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import java.time.LocalDate;
import java.util.List;

/**
 * One job in the plan of a run.
 *
 * @param mayRun the stages that may be put before it, if it turns out to need their work
 */
record Step(Stage stage, JobContext context, Purpose purpose, List<Stage> mayRun) {
  enum Purpose {
    /** What the gates hold back fails the run. */
    COMMAND,
    UPGRADE,
    /** For dates beside the command's own, whose gates and models do not fail it. */
    OTHER_DATES,
    /** The same, for the stale dates that follow the command's scores. */
    REFRESH,
    /** Builds the examples of the training that follows it. */
    EXAMPLES
  }

  /** A step for each of the stages that the context leaves anything to do for. */
  static List<Step> of(
      List<Stage> stages, JobContext context, Purpose purpose, List<Stage> mayRun) {
    return stages.stream()
        .filter(context::includes)
        .map(stage -> new Step(stage, context, purpose, mayRun))
        .toList();
  }

  /** The steps from an earlier stage up to this one, unforced. */
  List<Step> leadingFrom(Stage earlier) {
    List<Stage> stages = mayRun.subList(mayRun.indexOf(earlier), mayRun.indexOf(stage));
    return of(stages, context.withForce(false), purpose, mayRun);
  }

  /** For a training on this date. Even a lone {@code train} may take this step. */
  Step examplesFor(LocalDate date) {
    return new Step(Stage.FEATURES, context.trainingOn(date), Purpose.EXAMPLES, List.of());
  }

  /** The job under whose name it stands in the result. */
  Stage answersTo() {
    return purpose == Purpose.REFRESH ? Stage.SCORE : stage;
  }
}
