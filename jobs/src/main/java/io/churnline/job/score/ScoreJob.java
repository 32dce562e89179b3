package io.churnline.job.score;

import static org.apache.spark.sql.functions.lit;

import com.fasterxml.jackson.databind.node.ObjectNode;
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
import io.churnline.job.lists.BlockList;
import io.churnline.job.lists.Lists;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.Withdrawals;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.StagedRows;
import io.churnline.model.Model;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.RuleVersion;
import io.churnline.support.Columns;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import io.churnline.support.Words;
import io.churnline.support.spark.Ranks;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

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
        && (isToBePicked(date) || (ledger.dates().contains(date) && published.picked() == null))) {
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
    Map<String, List<String>> slicesByModel = new TreeMap<>();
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
        slicesByModel.computeIfAbsent(modelId.get(), id -> new ArrayList<>()).add(date.toString());
      }
    }
    Optional<LocalDate> unseen =
        lists
            .unseenPicks()
            .filter(
                date ->
                    slicesByModel.values().stream()
                        .flatMap(List::stream)
                        .map(LocalDate::parse)
                        .anyMatch(date::isBefore));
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
    if (slicesByModel.isEmpty() && withoutModel.isEmpty() && withdrawn.isEmpty()) {
      context.say("score: nothing new.");
    }
    JobResult result = slicesByModel.isEmpty() ? JobResult.NOTHING : publish(slicesByModel, clean);
    requireNoGap(withoutModel);
    return result;
  }

  private boolean isRehearsal() {
    return context.publishing() == Publishing.REHEARSAL;
  }

  /** A rehearsal that makes the very same list again leaves it a real one. */
  private boolean isAsPublished(String slice, String from, String modelId) {
    Stamps.Scored old = scores.stamps().get(slice);
    return lists.isScored(LocalDate.parse(slice))
        && old.features().equals(from)
        && old.modelId().equals(modelId);
  }

  /** Only a list that people will see: no later one is there, or about to be made. */
  private boolean isToBePicked(LocalDate date) {
    LocalDate last = context.dates().contains(date) ? context.lastOfRun() : date;
    return !isRehearsal()
        && ledger.isOpenOn(date)
        && features.rows(date.toString()) > 0
        && !lists.isOvertaken(date)
        && date.plusDays(1)
            .datesUntil(last.plusDays(1))
            .noneMatch(later -> lists.isOpen(later) && models.liveOn(later, history).isPresent())
        && lists.isOpen(date);
  }

  /** Yesterday's list must not pass for today's. */
  private void requireNoGap(List<LocalDate> withoutModel) {
    NavigableSet<LocalDate> listed = new TreeSet<>();
    scores.stamps().keySet().stream()
        .map(LocalDate::parse)
        .filter(lists::isScored)
        .forEach(listed::add);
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

  private JobResult publish(Map<String, List<String>> slicesByModel, CleanSnapshot clean) {
    context.console().progress("Scoring");
    Change<Stamps.Scored> change = scores.change("SCORE");
    NavigableMap<LocalDate, String> modelsByDate = new TreeMap<>();
    slicesByModel.forEach(
        (id, slices) -> slices.forEach(slice -> modelsByDate.put(LocalDate.parse(slice), id)));
    new BlockList(context.view())
        .requireIdsLike(features.read(context.spark(), List.of(modelsByDate.lastKey().toString())));
    Dataset<Row> rows =
        slicesByModel.entrySet().stream()
            .map(each -> score(each.getKey(), each.getValue()))
            .reduce((some, more) -> some.unionByName(more, true))
            .orElseThrow();
    Optional<LocalDate> due = Optional.of(modelsByDate.lastKey()).filter(this::isToBePicked);
    List<LocalDate> ofCampaign = modelsByDate.keySet().stream().filter(ledger::runsOn).toList();
    JobResult picks;
    StagedRows staged;
    try {
      // The ledger comes first: after a crash, the scores follow it.
      picks = due.map(date -> pick(rows, date, modelsByDate.get(date))).orElse(JobResult.NOTHING);
      staged =
          change.write(
              ofCampaign.isEmpty()
                  ? rows
                  : Picking.flag(rows, new Ledger(context.lookingAgain().view()), ofCampaign),
              modelsByDate.size());
    } finally {
      rows.unpersist();
    }
    Predicate<LocalDate> picked =
        date -> ledger.dates().contains(date) || due.equals(Optional.of(date));
    List<LocalDate> passedOver = ofCampaign.stream().filter(picked.negate()).toList();
    if (!passedOver.isEmpty() && !isRehearsal()) {
      context.say(
          "score: no picks for %s: only the newest list that has customers gets them."
              .formatted(Words.dates(passedOver)));
    }
    String meaning = Fingerprints.meaning(context.pipeline());
    String definition = storeSettings();
    Map<String, Long> cleanVersions = new TreeMap<>();
    Map<String, Long> rawVersions = new TreeMap<>();
    for (String source : context.pipeline().sources().keySet()) {
      cleanVersions.put(source, clean.table(source).version());
      rawVersions.put(source, context.view().raw(source).version());
    }
    for (Map.Entry<String, List<String>> model : slicesByModel.entrySet()) {
      for (String slice : model.getValue()) {
        String from = clean.featuresFrom(LocalDate.parse(slice));
        boolean rehearsed = isRehearsal() && !isAsPublished(slice, from, model.getKey());
        Integer version = RuleVersion.SCORING.stored();
        change.put(
            slice,
            new Stamps.Scored(
                from,
                model.getKey(),
                meaning,
                definition,
                cleanVersions,
                rawVersions,
                version,
                picked.test(LocalDate.parse(slice)) ? true : null,
                rehearsed ? true : null));
      }
    }
    change.commit();

    List<String> slices = slicesByModel.values().stream().flatMap(List::stream).sorted().toList();
    ScoreSummary.print(context, clean, slices.stream().map(LocalDate::parse).toList());
    return JobResult.of("scores", slices.stream().mapToLong(staged::rows).sum())
        .and("dates", slices.size())
        .and(picks);
  }

  private JobResult pick(Dataset<Row> rows, LocalDate date, String modelId) {
    return JobResult.of(
        "picks",
        new Picking(context, ledger)
            .commit(
                rows.persist(),
                features.read(context.spark(), List.of(date.toString())),
                date,
                modelId,
                context.view().models().load(modelId).ranksByEffect()));
  }

  private String storeSettings() {
    ObjectNode settings = Json.MAPPER.valueToTree(context.pipeline());
    // Customer ids have no place in a file that is never changed.
    if (settings.path("cohort").path("block_list") instanceof ObjectNode blocked) {
      blocked.remove("ids");
    }
    String name = Fingerprint.of(settings) + ".json";
    context.lake().settings().create(name, settings.toPrettyString());
    return name;
  }

  private Dataset<Row> score(String modelId, List<String> dates) {
    Dataset<Row> rows = features.read(context.spark(), dates);
    FeatureCatalog catalog = features.note(FeatureCatalog.class).orElse(FeatureCatalog.EMPTY);
    Dataset<Row> scored =
        ValueAtRisk.addTo(
            context
                .view()
                .models()
                .load(modelId)
                .score(
                    rows,
                    catalog.entries().stream().map(FeatureCatalog.Entry::feature).toList(),
                    Ranks.Size.of(dates, features::rows))
                .withColumn(LakeColumns.MODEL_ID, lit(modelId)),
            rows,
            context.pipeline());
    // Newer columns go after the older ones.
    return scored.select(
        Stream.of(scored.columns())
            .sorted(Comparator.comparing(Model.EFFECT::equals))
            .map(Columns::named)
            .toArray(Column[]::new));
  }
}
