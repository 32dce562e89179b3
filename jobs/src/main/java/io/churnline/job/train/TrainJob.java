package io.churnline.job.train;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Readiness;
import io.churnline.job.UsableModels;
import io.churnline.job.monitor.Alarm;
import io.churnline.job.monitor.Retraining;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.Registry;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Fingerprints;
import java.time.LocalDate;
import java.util.Objects;
import java.util.Optional;

/** Trains on each date that the cadence makes due, in order, from what was known on that date. */
public final class TrainJob implements Job {
  private final JobContext context;
  private final Registry registry;
  private final UsableModels models;
  private ModelHistory history;
  private LocalDate firstDate;

  public TrainJob(JobContext context) {
    this.context = context;
    this.firstDate = context.dates().from();
    this.registry = context.lake().registry();
    this.history = context.view().history();
    this.models = context.view().usableModels();
  }

  /** A date that has been trained on is trained on again only if its examples have changed. */
  @Override
  public JobResult execute() {
    CleanSnapshot clean = Readiness.requireClean(context);

    JobResult result = JobResult.NOTHING;
    String lastWord = null;
    boolean warnedOfEdit = false;
    for (LocalDate date : context.dates().each()) {
      // Of the dates before the first record, only a run's last has to say why there is no model.
      if (!clean.hasRowsBy(date) && !date.equals(context.dates().to())) {
        firstDate = date.plusDays(1);
        continue;
      }
      Examples examples = Examples.of(context, date);
      Optional<String> needless = whyNot(date, examples);
      Optional<Alarm> alarm =
          needless.flatMap(why -> retraining(date, examples)).flatMap(Retraining::alarm);
      alarm.ifPresent(why -> context.say("train: brought forward. " + why.sentence()));
      if (needless.isPresent() && alarm.isEmpty()) {
        lastWord = result.worked() ? lastWord : needless.get();
        continue;
      }
      String recipe = Fingerprints.recipe(context.pipeline());
      Optional<RegistryEntry> champion =
          models
              .liveOn(date.minusDays(1), history)
              .filter(live -> live.training().recipe().equals(recipe));
      RegistryEntry entry = new Training(context, date, examples, history).run(champion);
      models.retirementOn(date, history).ifPresent(why -> context.say("train: " + why));
      record(entry);
      result = result.and("models", entry.modelId() == null ? 0 : 1);
      // A backfill over the first weeks would repeat the same excuse for every day.
      lastWord = entry.modelId() == null ? outcome(entry) : null;
      warnedOfEdit |= entry.training().heldBackAsWorse();
      if (entry.training().heldBack()) {
        context.console().warn(outcome(entry));
      } else if (lastWord == null) {
        context.say("train: " + outcome(entry));
      }
    }
    if (lastWord != null) {
      context.say("train: " + lastWord);
    }
    if (!warnedOfEdit) {
      // Until someone decides, the edit has no effect, and no model learns from new data.
      models
          .waitingOn(context.dates().to(), history)
          .ifPresent(waiting -> context.console().warn(outcome(waiting)));
    }
    return result;
  }

  @Override
  public Optional<Pending> pending(LocalDate date) {
    Examples examples = Examples.of(context, date);
    boolean due =
        whyNot(date, examples).isEmpty()
            || retraining(date, examples).filter(Retraining::mayBeCalledFor).isPresent();
    return Pending.when(due, "a training is due");
  }

  private Optional<String> whyNot(LocalDate date, Examples examples) {
    Cadence cadence = new Cadence(context.pipeline(), history);
    if ((context.retrain() && date.equals(firstDate)) || waitsNeedlessly(date)) {
      return Optional.empty();
    }
    Optional<RegistryEntry> sameDay = cadence.on(date);
    if (sameDay.isPresent()) {
      boolean unchanged = sameDay.get().training().examples().equals(examples.fingerprint());
      if (unchanged && !context.force()) {
        return Optional.of(
            sameDay.get().training().heldBackAsWorse()
                ? "nothing new."
                : "nothing new; " + outcome(sameDay.get()));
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
                    : "not due; the last was on %s and the next is on %s."
                        .formatted(
                            last.asOfDate(), last.asOfDate().plusDays(cadence.daysAfter(last))));
  }

  /** A promotion accepts the edit, also for the dates before the promoted model's own. */
  private boolean waitsNeedlessly(LocalDate date) {
    return models
        .waitingOn(date, history)
        .map(RegistryEntry::training)
        .filter(waiting -> history.edits().isAccepted(waiting.meaning(), waiting.recipe()))
        .isPresent();
  }

  /** Empty unless monitoring could bring the next training forward to this date. */
  private Optional<Retraining> retraining(LocalDate date, Examples examples) {
    Cadence cadence = new Cadence(context.pipeline(), history);
    Optional<RegistryEntry> last =
        cadence.stillGood(date, examples.fingerprint(), model -> models.usableOn(date, model));
    if (last.isEmpty()
        || cadence.on(date).isPresent()
        || last.get().training().examples().equals(examples.fingerprint())) {
      return Optional.empty();
    }
    return models
        .liveOn(date, history)
        .flatMap(live -> Retraining.on(context, date, live, last.get().asOfDate()));
  }

  // The same outcome is not recorded twice, so a forced rerun never undoes a rollback.
  private void record(RegistryEntry entry) {
    while (!isRecorded(entry) && !registry.append(history, entry)) {
      history = registry.history();
    }
    history = registry.history();
  }

  private boolean isRecorded(RegistryEntry entry) {
    return new Cadence(context.pipeline(), history)
        .on(entry.asOfDate())
        .filter(stored -> stored.training().equals(entry.training()))
        .filter(stored -> Objects.equals(stored.modelId(), entry.modelId()))
        .filter(stored -> stored.action() == entry.action())
        .isPresent();
  }

  private static String outcome(RegistryEntry entry) {
    String reason = entry.reason().replaceFirst("\\.$", "") + ".";
    return switch (entry.action()) {
      case ACCEPTED -> "model " + entry.modelId() + " accepted: " + reason;
      case REJECTED ->
          (entry.training().heldBack() ? "model held back (" : "challenger rejected (")
              + entry.modelId()
              + "): "
              + reason;
      default -> "no model as of " + entry.asOfDate() + ": " + reason;
    };
  }
}
