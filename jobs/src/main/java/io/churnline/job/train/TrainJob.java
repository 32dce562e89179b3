package io.churnline.job.train;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Readiness;
import io.churnline.job.UsableModels;
import io.churnline.job.monitor.Retraining;
import io.churnline.job.quality.Gates;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.Registry;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Fingerprints;
import java.time.LocalDate;
import java.util.Objects;
import java.util.Optional;

/** Trains on each date that the cadence makes due, in order, from what was known on that date. */
public final class TrainJob {
  private final JobContext context;
  private final Registry registry;

  public TrainJob(JobContext context) {
    this.context = context;
    this.registry = context.lake().registry();
  }

  /** A date that has been trained on is trained on again only if its examples have changed. */
  public JobResult execute() {
    ModelHistory history = registry.history();
    CleanSnapshot clean = Readiness.requireClean(context);
    UsableModels models =
        new UsableModels(context.pipeline(), registry, context.lake().features().snapshot());
    Gates gates = new Gates(context.pipeline(), context.lake());
    JobResult result = JobResult.NOTHING;
    String lastWord = null;
    for (LocalDate date : context.dates().each()) {
      Examples examples = new Examples(context, clean, gates, date);
      Optional<String> needless = whyNot(date, examples, history, models);
      if (needless.isPresent() && !isBroughtForward(date, examples, clean, history, models)) {
        lastWord = result.worked() ? lastWord : needless.get();
        continue;
      }
      String recipe = Fingerprints.recipe(context.pipeline());
      Optional<RegistryEntry> champion =
          models
              .liveOn(date.minusDays(1), history)
              .filter(live -> live.training().recipe().equals(recipe));
      RegistryEntry entry = new Training(context, date, examples, history).run(champion);
      history = record(entry, history);
      result = result.and("models", entry.modelId() == null ? 0 : 1);
      // A backfill over the first weeks would repeat the same excuse for every day.
      lastWord = entry.modelId() == null ? outcome(entry) : null;
      if (entry.training().tooGood() != null) {
        context.console().warn(outcome(entry));
      } else if (lastWord == null) {
        context.console().say("train: " + outcome(entry));
      }
    }
    if (lastWord != null) {
      context.console().say("train: " + lastWord);
    }
    return result;
  }

  /** Whether the job would train on its first date. */
  public static boolean isDue(
      JobContext context,
      CleanSnapshot clean,
      Gates gates,
      ModelHistory history,
      UsableModels models) {
    LocalDate date = context.dates().from();
    return new TrainJob(context.unforced())
        .whyNot(date, new Examples(context, clean, gates, date), history, models)
        .isEmpty();
  }

  private Optional<String> whyNot(
      LocalDate date, Examples examples, ModelHistory history, UsableModels models) {
    Cadence cadence = new Cadence(context.pipeline(), history);
    if (context.retrain() && date.equals(context.dates().from())) {
      return Optional.empty();
    }
    Optional<RegistryEntry> sameDay = cadence.on(date);
    if (sameDay.isPresent()) {
      boolean unchanged = sameDay.get().training().examples().equals(examples.fingerprint());
      if (unchanged && !context.force()) {
        return Optional.of("nothing new; " + outcome(sameDay.get()));
      }
      if (sameDay.get().modelId() != null) {
        return Optional.empty();
      }
    }
    return cadence
        .stillGood(date, examples.fingerprint(), model -> models.usableOn(date, model))
        .map(
            last ->
                last.training().examples().equals(examples.fingerprint())
                    ? "nothing new to learn from since " + last.asOfDate() + "."
                    : "not due; the last was on "
                        + last.asOfDate()
                        + " and the next is on "
                        + last.asOfDate().plusDays(context.pipeline().train().every())
                        + ".");
  }

  private boolean isBroughtForward(
      LocalDate date,
      Examples examples,
      CleanSnapshot clean,
      ModelHistory history,
      UsableModels models) {
    Cadence cadence = new Cadence(context.pipeline(), history);
    Optional<String> warning =
        cadence
            .stillGood(date, examples.fingerprint(), model -> models.usableOn(date, model))
            .filter(
                last ->
                    cadence.on(date).isEmpty()
                        && !last.training().examples().equals(examples.fingerprint()))
            .flatMap(
                last ->
                    models
                        .liveOn(date, history)
                        .flatMap(
                            live ->
                                new Retraining(context, clean)
                                    .calledFor(date, live, last.asOfDate())));
    warning.ifPresent(why -> context.console().say("train: brought forward. " + why));
    return warning.isPresent();
  }

  // The same outcome is not recorded twice, so a forced rerun never undoes a rollback.
  private ModelHistory record(RegistryEntry entry, ModelHistory seen) {
    ModelHistory history = seen;
    while (!isRecorded(entry, history) && !registry.append(history, entry)) {
      history = registry.history();
    }
    return registry.history();
  }

  private boolean isRecorded(RegistryEntry entry, ModelHistory history) {
    return new Cadence(context.pipeline(), history)
        .on(entry.asOfDate())
        .filter(
            known ->
                known.training().equals(entry.training())
                    && Objects.equals(known.modelId(), entry.modelId())
                    && known.action() == entry.action())
        .isPresent();
  }

  private static String outcome(RegistryEntry entry) {
    String reason = entry.reason().replaceFirst("\\.$", "") + ".";
    return switch (entry.action()) {
      case ACCEPTED -> "model " + entry.modelId() + " accepted: " + reason;
      case REJECTED ->
          (entry.training().tooGood() != null ? "model held back (" : "challenger rejected (")
              + entry.modelId()
              + "): "
              + reason;
      default -> "no model as of " + entry.asOfDate() + ": " + reason;
    };
  }
}
