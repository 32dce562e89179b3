package io.churnline.run;

import io.churnline.job.JobContext;
import io.churnline.job.Readiness;
import io.churnline.job.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Plans a run: which jobs, in which order. Each part is settled when its turn has come. */
final class Steps {
  private Steps() {}

  /**
   * @param mayRun these stages, and those that may be run for their sake
   */
  static List<Supplier<List<Step>>> plan(
      JobContext context, List<Stage> stages, List<Stage> mayRun) {
    List<Supplier<List<Step>>> plan = upgradeFor(stages.get(0), context);
    plan.add(() -> Step.of(stages, context, Step.Purpose.COMMAND, mayRun));
    return plan;
  }

  /** The scores of a rehearsal can be published, once they have had their picks. */
  static List<Stage> withScoring(JobContext context, List<Stage> stages) {
    String date = context.dates().to().toString();
    boolean scored =
        stages.equals(List.of(Stage.PUBLISH))
            && context.lake().scores().snapshot().stamps().containsKey(date);
    return scored ? List.of(Stage.SCORE, Stage.PUBLISH) : stages;
  }

  // A single job worked on this lake before the upgrade, so it must not now ask for earlier ones.
  static List<Supplier<List<Step>>> upgradeFor(Stage first, JobContext asked) {
    JobContext context = asked.withForce(false).lookingAgain();
    List<Supplier<List<Step>>> plan = new ArrayList<>();
    if (first.compareTo(Stage.CLEAN) <= 0 || !Readiness.awaitsUpgrade(context)) {
      return plan;
    }
    context.say("An earlier Churnline wrote this lake. Bringing its tables up to date.");
    List<Stage> tables =
        first == Stage.FEATURES ? List.of(Stage.CLEAN) : List.of(Stage.CLEAN, Stage.FEATURES);
    plan.add(() -> Step.of(tables, context, Step.Purpose.UPGRADE, tables));
    if (first.compareTo(Stage.TRAIN) > 0 && context.view().liveModel().isPresent()) {
      List<Stage> mayRun = List.of(Stage.FEATURES, Stage.TRAIN);
      Step training = new Step(Stage.TRAIN, context, Step.Purpose.UPGRADE, mayRun);
      plan.add(() -> hasLostModel(context) ? List.of(training) : List.of());
    }
    return plan;
  }

  private static boolean hasLostModel(JobContext before) {
    boolean lost = before.lookingAgain().view().liveModel().isEmpty();
    if (lost) {
      before.say("The live model reads a feature that is no longer made. Training a new one.");
    }
    return lost;
  }
}
