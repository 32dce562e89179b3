package io.churnline.run;

import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.job.lists.Lists;
import io.churnline.job.score.ScoreJob;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.result.Journal;
import io.churnline.run.result.ListStanding;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The plan of a scheduler's task, which must end with the newest list out and not just with its job
 * done.
 *
 * @param fromClean whether to begin with clean, since the input has just been read again
 * @param refresh whether to score the later dates that are stale
 * @param due earlier days that the schedule was due for, which are scored if they have no list
 */
public record TaskPlan(boolean fromClean, boolean refresh, List<LocalDate> due) {
  private static final List<Stage> TO_SCORES = List.of(Stage.FEATURES, Stage.TRAIN, Stage.SCORE);
  private static final List<Stage> ALL = List.of(Stage.values());

  /** Each part is planned when its turn has come. */
  List<Supplier<List<Step>>> of(JobContext context, List<Stage> stages, Journal journal) {
    Stage first = stages.get(0);
    Stage last = stages.get(stages.size() - 1);
    List<Supplier<List<Step>>> plan = Steps.upgradeFor(first, context);
    for (Stage stage : EnumSet.range(fromClean ? Stage.CLEAN : first, last)) {
      List<Stage> only = List.of(stage);
      JobContext own = stages.contains(stage) ? context : context.withForce(false);
      if (TO_SCORES.contains(stage)) {
        plan.add(() -> steps(only, skipped(context), context::before, Step.Purpose.OTHER_DATES));
      }
      // No task publish follows a red score, so nobody would be told of a list that went out.
      BooleanSupplier isLeftOut = () -> stage == Stage.PUBLISH && journal.hasStopped();
      plan.add(unless(isLeftOut, () -> Step.of(only, own, Step.Purpose.COMMAND, ALL)));
      if (stage == Stage.SCORE) {
        plan.add(() -> refresh ? refreshing(context) : List.of());
        plan.add(doing(() -> warnOfOtherDates(context)));
      } else if (stage.compareTo(Stage.SCORE) > 0) {
        plan.add(unless(isLeftOut, () -> forNewestList(context, stage)));
      }
      // Also after score, whose task reads this even if the application fails later on.
      if (stage == Stage.SCORE || (stage == last && stage.compareTo(Stage.SCORE) > 0)) {
        plan.add(doing(() -> journal.note(ListStanding.of(context, firstDate(context)))));
      }
    }
    if (last == Stage.SCORE) {
      plan.add(() -> reportOfFailedGate(context));
    }
    return plan;
  }

  private static Supplier<List<Step>> unless(BooleanSupplier isLeftOut, Supplier<List<Step>> part) {
    return () -> isLeftOut.getAsBoolean() ? List.of() : part.get();
  }

  private static Supplier<List<Step>> doing(Runnable look) {
    return () -> {
      look.run();
      return List.of();
    };
  }

  private LocalDate firstDate(JobContext context) {
    return Stream.concat(due.stream(), Stream.of(context.dates().from()))
        .min(Comparator.naturalOrder())
        .orElseThrow();
  }

  private List<LocalDate> skipped(JobContext context) {
    if (due.isEmpty()) {
      return due;
    }
    Lists lists = Lists.of(context.lookingAgain().view());
    return due.stream()
        .filter(date -> !lists.isScored(date) && !lists.isWithdrawn(date))
        .filter(date -> lists.settledBefore(date).isPresent())
        .sorted()
        .toList();
  }

  private static List<LocalDate> stale(JobContext before) {
    JobContext context = before.lookingAgain();
    ScoreJob score = new ScoreJob(context);
    Lists lists = Lists.of(context.view());
    return lists
        .scores()
        .dates()
        .filter(context.dates().to()::isBefore)
        .filter(date -> lists.isScored(date) && !lists.isRetracted(date))
        .filter(date -> score.pending(date).isPresent())
        .toList();
  }

  private static List<Step> refreshing(JobContext context) {
    return steps(TO_SCORES, stale(context), context::apart, Step.Purpose.REFRESH);
  }

  private void warnOfOtherDates(JobContext context) {
    List<LocalDate> stale = stale(context);
    if (!stale.isEmpty()) {
      String remedy =
          refresh
              ? "They could not be scored again; 'status' says why."
              : "To score them again, trigger a run for %s with Refresh."
                  .formatted(context.dates().to());
      context.console().warn("Later lists are stale: %s. %s".formatted(Words.dates(stale), remedy));
    }
    List<LocalDate> skipped = skipped(context);
    if (!skipped.isEmpty()) {
      context
          .console()
          .warn(
              "There is still no list for %s; 'status' says why.".formatted(Words.dates(skipped)));
    }
  }

  /** The newest list may be another run's. Its report measures drift, and so comes first. */
  private List<Step> forNewestList(JobContext context, Stage stage) {
    Optional<LocalDate> newest = Lists.of(context.lookingAgain().view()).newestFirst().findFirst();
    if (newest.isEmpty() || context.dates().contains(newest.get())) {
      return List.of();
    }
    List<Stage> stages = new ArrayList<>();
    if (refresh || context.lake().reports().read(newest.get()).isEmpty()) {
      stages.add(Stage.REPORT);
    }
    if (stage == Stage.PUBLISH) {
      stages.add(stage);
    }
    return steps(stages, List.of(newest.get()), context::apart, Step.Purpose.OTHER_DATES);
  }

  /** The report shows the gate, and its own task will not run. */
  private static List<Step> reportOfFailedGate(JobContext context) {
    Lists lists = Lists.of(context.lookingAgain().view());
    return context.dates().each().stream()
            .allMatch(date -> lists.isOpen(date) || lists.isRetracted(date))
        ? List.of()
        : Step.of(List.of(Stage.REPORT), context.withForce(false), Step.Purpose.OTHER_DATES, ALL);
  }

  private static List<Step> steps(
      List<Stage> stages,
      List<LocalDate> dates,
      Function<Dates, JobContext> context,
      Step.Purpose purpose) {
    return Dates.stretches(dates).stream()
        .flatMap(stretch -> Step.of(stages, context.apply(stretch), purpose, ALL).stream())
        .toList();
  }
}
