package io.churnline.job.score;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.NeededColumns;
import io.churnline.job.NoListException;
import io.churnline.job.NotReadyException;
import io.churnline.job.Publishing;
import io.churnline.job.Readiness;
import io.churnline.job.Stage;
import io.churnline.job.UsableModels;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.lists.Lists;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.Withdrawals;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.RuleVersion;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.lang3.StringUtils;

/** Publishes each date's ranked list, from the model that was live on that date. */
public final class ScoreJob implements Job {
  private final JobContext context;
  private final Snapshot<Stamps.Scored> scores;
  private final Snapshot<Stamps.Built> features;
  private final ModelHistory history;
  private final UsableModels models;
  private final Lists lists;
  private final Ledger ledger;

  public ScoreJob(JobContext context) {
    this.context = context;
    this.lists = Lists.of(context.view());
    this.scores = lists.scores();
    this.ledger = lists.ledger();
    this.features = context.view().features();
    this.history = context.view().history();
    this.models = context.view().usableModels();
  }

  @Override
  public Optional<Pending> pending(LocalDate date) {
    Stamps.Scored published = scores.stamps().get(date.toString());
    Optional<String> live = models.liveOn(date, history).map(RegistryEntry::modelId);
    if (lists.isWithdrawn(date)) {
      return Optional.empty();
    }
    if (published == null) {
      return Pending.when(live.isPresent(), "not scored yet");
    }
    if (!published.settings().equals(Fingerprints.meaning(context.pipeline()))) {
      return Optional.of(new Pending(true, "a cleaning rule, a feature or the label has changed"));
    }
    if (!RuleVersion.FEATURES.isIn(published.features()) || !published.isOfThisVersion()) {
      return Pending.when(true, "an earlier version of Churnline scored it");
    }
    if (!published.features().equals(context.view().clean().featuresFrom(date))) {
      return Pending.when(true, "its input or its cohort has changed since it was scored");
    }
    if (published.rehearsal() != null && !isRehearsal()) {
      return Pending.when(true, "only a rehearsal has scored it");
    }
    if (published.picked() != null && !ledger.dates().contains(date)) {
      return Pending.when(true, "its picks reached nobody, and have left the ledger");
    }
    if (live.isPresent()
        && (isToBePicked(date) || (ledger.showsPicksOn(date) && published.picked() == null))) {
      return Pending.when(true, "its list does not show the campaign's picks yet");
    }
    return Pending.when(
        !live.equals(Optional.of(published.modelId())),
        live.map(id -> "the live model is now " + id).orElse("its model has been withdrawn"));
  }

  /** Replaces these dates' scores if their features or model have changed; other dates stay. */
  @Override
  public JobResult execute() {
    CleanSnapshot clean = Readiness.requireClean(context);
    List<LocalDate> withdrawn = context.dates().each().stream().filter(lists::isWithdrawn).toList();
    if (context.force() && !isRehearsal() && !withdrawn.isEmpty()) {
      withdrawn.forEach(new Withdrawals(context.lake())::remove);
      return new ScoreJob(context.atStartOf(Stage.SCORE)).execute();
    }
    NeededColumns needed = new NeededColumns(context);
    NavigableMap<LocalDate, String> modelsByDate = new TreeMap<>();
    List<LocalDate> withoutModel = new ArrayList<>();
    for (LocalDate date : context.dates().each()) {
      if (withdrawn.contains(date)) {
        continue;
      }
      if (clean.hasRowsBy(date)) {
        Readiness.requireBuilt(context, features, date, clean.featuresFrom(date));
      }
      Optional<String> modelId = models.liveOn(date, history).map(RegistryEntry::modelId);
      if (modelId.isEmpty()) {
        if (clean.hasRowsBy(date)) {
          requireTrained(date);
        }
        withoutModel.add(date);
      } else if (context.force() || pending(date).isPresent()) {
        needed.requireDelivered(date, clean);
        modelsByDate.put(date, modelId.get());
      }
    }
    Optional<LocalDate> unseen =
        lists.unseenPicks().filter(date -> modelsByDate.higherKey(date) != null);
    if (unseen.isPresent() && !isRehearsal()) {
      ledger.drop(unseen.get());
      context.say(
          "score: the picks of %s reached nobody, so they leave the ledger and may be picked again."
              .formatted(unseen.get()));
      return new ScoreJob(context.atStartOf(Stage.SCORE)).execute();
    }
    if (!withdrawn.isEmpty()) {
      context.say(
          "score: %s is withdrawn, until it is run with --force."
              .formatted(Words.dates(withdrawn)));
    }
    if (!withoutModel.isEmpty()) {
      context.say(
          "score: there is no model for " + Words.dates(withoutModel) + ", so nothing is scored.");
    }
    if (modelsByDate.isEmpty() && withoutModel.isEmpty() && withdrawn.isEmpty()) {
      context.say("score: nothing new.");
    }
    JobResult result =
        modelsByDate.isEmpty()
            ? JobResult.NOTHING
            : new Scoring(context, modelsByDate)
                .commit(Optional.of(modelsByDate.lastKey()).filter(this::isToBePicked));
    requireNoGap(withoutModel);
    return result;
  }

  private boolean isRehearsal() {
    return context.publishing() == Publishing.REHEARSAL;
  }

  /** Only a list that people will see: no later one is there, or about to be made. */
  private boolean isToBePicked(LocalDate date) {
    LocalDate last = context.dates().contains(date) ? context.lastOfRun() : date;
    return !isRehearsal()
        && lists.awaitsPicks(date, features)
        && date.plusDays(1)
            .datesUntil(last.plusDays(1))
            .noneMatch(later -> lists.isOpen(later) && models.liveOn(later, history).isPresent())
        && lists.isOpen(date);
  }

  /** Yesterday's list must not pass for today's. */
  private void requireNoGap(List<LocalDate> withoutModel) {
    requireNoneWaiting(withoutModel);
    NavigableSet<LocalDate> listed = new TreeSet<>();
    scores.dates().filter(lists::isScored).forEach(listed::add);
    List<LocalDate> missing =
        withoutModel.stream()
            .filter(
                date ->
                    listed.contains(date) ? date.equals(listed.last()) : listed.lower(date) != null)
            .toList();
    if (missing.isEmpty()) {
      return;
    }
    String why =
        history.entries().isEmpty()
            ? ""
            : " The registry's last entry says: %s."
                .formatted(
                    StringUtils.stripEnd(
                        history.entries().get(history.entries().size() - 1).reason(), "."));
    throw new NoListException(
        "There is no list for %s, since no model can score it.%s\n"
                .formatted(Words.dates(missing), why)
            + "Published lists are as they were. See 'churnline models'; then promote a model, undo the"
            + " change to the pipeline or its input, or run again with --retrain.");
  }

  private void requireNoneWaiting(List<LocalDate> withoutModel) {
    List<LocalDate> dates =
        withoutModel.stream().filter(date -> models.waitingOn(date, history).isPresent()).toList();
    if (dates.isEmpty()) {
      return;
    }
    RegistryEntry waiting = models.waitingOn(Collections.max(dates), history).orElseThrow();
    throw new NoListException(
        "There is no list for %s, since the old model cannot score the edited features, and model %s is held back: %s.\nPublished lists are as they were."
            .formatted(Words.dates(dates), waiting.modelId(), waiting.reason()));
  }

  private void requireTrained(LocalDate date) {
    String meaning = Fingerprints.meaning(context.pipeline());
    if (history.trainings().stream()
        .noneMatch(t -> t.training().meaning().equals(meaning) && !t.asOfDate().isAfter(date))) {
      throw new NotReadyException(
          "No model has been trained on today's features by " + date + ".",
          Stage.TRAIN,
          context.dates());
    }
  }
}
