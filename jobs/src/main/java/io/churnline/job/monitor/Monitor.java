package io.churnline.job.monitor;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.LakeView;
import io.churnline.job.Readiness;
import io.churnline.job.campaign.CampaignHistory;
import io.churnline.job.campaign.Contacts;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.campaign.PolicyFlags;
import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.lake.MonitoringStamp;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.card.ModelCard;
import io.churnline.pipeline.Fingerprints;
import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Keeps {@code monitoring} in step with the published scores and their labels. */
public final class Monitor {
  private final JobContext context;
  private final LakeView view;
  private final Snapshot<MonitoringStamp> table;
  private final Snapshot<Stamps.Scored> scores;
  private final Snapshot<Stamps.Built> features;
  private final Snapshot<Stamps.Built> labels;
  private final CleanSnapshot clean;
  private final Ledger ledger;
  private final PicksPass picksPass;
  // By date, the stamps of what is to be measured.
  private final Map<LocalDate, String> drifts = new TreeMap<>();
  private final Map<LocalDate, String> outcomes = new TreeMap<>();
  private final Map<LocalDate, String> picks = new TreeMap<>();
  private final List<String> obsolete = new ArrayList<>();

  public Monitor(JobContext context) {
    this.context = context;
    this.view = context.view();
    this.table = view.of(view.lake().monitoring());
    this.scores = view.scores();
    this.features = view.features();
    this.labels = view.labels();
    this.clean = Readiness.requireClean(context);
    this.ledger = new Ledger(view);
    this.picksPass = new PicksPass(view, context::spark, ledger);
    plan();
  }

  /** The slices of {@code monitoring} that judge a date's scores. */
  public static List<String> slicesOfScores(LocalDate date) {
    return List.of(Slices.DRIFT + date, Slices.OUTCOME + date);
  }

  private void plan() {
    String meaning = Fingerprints.meaning(context.pipeline());
    UntreatedExamples untreated = new UntreatedExamples(view);
    for (String slice : scores.stamps().keySet()) {
      LocalDate date = LocalDate.parse(slice);
      Stamps.Scored scored = scores.stamps().get(slice);
      if (!scored.settings().equals(meaning)) {
        continue; // Today's features and labels mean something else.
      }
      String scoresFrom = Slices.driftFrom(scored.features(), scores.rows(slice), scored.modelId());
      // After late data, the features that were scored are gone until the date is run again.
      if (new Stamps.Built(scored.features()).equals(features.stamps().get(slice))
          && isStale(Slices.DRIFT, date, scoresFrom)) {
        drifts.put(date, scoresFrom);
      }
      if (labels.rows(slice) == 0) {
        obsolete.add(Slices.OUTCOME + date);
      } else if (canBeJudged(date)) {
        String from = Fingerprint.of(scoresFrom, labels.stamps().get(slice).from());
        if (ledger.runsOn(date) || !untreated.picksAround(date).isEmpty()) {
          from = Fingerprint.of(from, untreated.picksAround(date), ledger.runsOn(date));
        }
        if (isStale(Slices.OUTCOME, date, from)) {
          outcomes.put(date, from);
        }
      }
    }
    for (LocalDate date : ledger.dates()) {
      Optional<String> from = picksPass.from(date);
      if (from.isEmpty()) {
        obsolete.add(CampaignHistory.SLICE + date);
      } else if (isStale(CampaignHistory.SLICE, date, from.get())) {
        picks.put(date, from.get());
      }
    }
    obsolete.retainAll(table.stamps().keySet());
  }

  public boolean isBehind() {
    return !(drifts.isEmpty() && outcomes.isEmpty() && picks.isEmpty() && obsolete.isEmpty());
  }

  /** Measures every scored date that is new, changed or now labelled, whichever were asked for. */
  public JobResult execute() {
    if (!isBehind()) {
      return JobResult.NOTHING;
    }
    context.console().progress("Checking the scores");
    Map<String, MonitoringStamp> measured = new TreeMap<>();
    if (!drifts.isEmpty()) {
      measureDrift(measured);
    }
    if (!outcomes.isEmpty()) {
      measureOutcomes(measured);
    }
    if (!picks.isEmpty()) {
      measurePicks(measured);
    }
    Change<MonitoringStamp> change = table.change("REPORT");
    change.write(Slices.rows(context.spark(), measured), 1);
    measured.forEach(change::put);
    obsolete.forEach(change::drop);
    change.commit();
    warnOfLostPicks(measured);
    return JobResult.of("drift_dates", drifts.size()).and("outcome_dates", outcomes.size());
  }

  /** Says so on the day that picks drop out of the campaign's figures. */
  private void warnOfLostPicks(Map<String, MonitoringStamp> measured) {
    long lost =
        Stream.concat(measured.keySet().stream(), obsolete.stream())
            .mapToLong(
                slice ->
                    Math.max(0, counted(table.stamps().get(slice)) - counted(measured.get(slice))))
            .sum();
    if (lost > 0) {
      String why =
          new CampaignHistory(context.pipeline().yesterday(), context.lookingAgain().view())
              .warning()
              .map(text -> " " + text)
              .orElse("");
      context
          .console()
          .warn(
              "The campaign's figures have lost %s.%s".formatted(Words.counted(lost, "pick"), why));
    }
  }

  private static long counted(MonitoringStamp stamp) {
    return stamp == null || stamp.picks() == null ? 0 : stamp.picks().labelled();
  }

  private boolean isStale(String kind, LocalDate date, String from) {
    MonitoringStamp stored = table.stamps().get(kind + date);
    return stored == null
        || !stored.from().equals(from)
        || (context.force() && context.dates().contains(date));
  }

  // A retrospective model was fitted on the very labels of the customers whom it scores.
  private boolean canBeJudged(LocalDate date) {
    return context.pipeline().target().timing().predicts()
        && labels.stamps().get(date.toString()).from().equals(clean.labelsFrom(date));
  }

  private void measureDrift(Map<String, MonitoringStamp> measured) {
    Set<LocalDate> dates = drifts.keySet();
    Dataset<Row> picked = Ledger.withControlsFlagged(readScores(dates));
    Map<LocalDate, DriftReference> references = new HashMap<>();
    Map<String, DriftReference> byModel = new HashMap<>();
    for (LocalDate date : dates) {
      byModel.computeIfAbsent(modelOf(date), id -> new DriftReference(cardOf(date), view));
      references.put(date, byModel.get(modelOf(date)));
    }
    Map<LocalDate, Drift> found = DriftPass.measure(picked, read(features, dates), references);
    for (LocalDate date : dates) {
      measured.put(
          Slices.DRIFT + date,
          new MonitoringStamp(drifts.get(date), modelOf(date), found.get(date), null, null));
    }
  }

  private void measureOutcomes(Map<String, MonitoringStamp> measured) {
    Set<LocalDate> dates = outcomes.keySet();
    Dataset<Row> untreated = Contacts.of(view).toJudgeBy(dates, some -> read(labels, some));
    Dataset<Row> flagged = PolicyFlags.restore(readScores(dates), dates, view);
    Map<LocalDate, Outcome> found =
        OutcomePass.measure(
            flagged, untreated, read(features, dates), date -> cardOf(date).chosen().validation());
    for (LocalDate date : dates) {
      measured.put(
          Slices.OUTCOME + date,
          new MonitoringStamp(outcomes.get(date), modelOf(date), null, found.get(date), null));
    }
  }

  private void measurePicks(Map<String, MonitoringStamp> measured) {
    Set<LocalDate> dates = picks.keySet();
    Map<LocalDate, Picks> found = picksPass.measure(dates, read(features, dates));
    for (LocalDate date : dates) {
      String modelId = ledger.stamp(date).modelId();
      measured.put(
          CampaignHistory.SLICE + date,
          new MonitoringStamp(picks.get(date), modelId, null, null, found.get(date)));
    }
  }

  private Dataset<Row> read(Snapshot<?> input, Set<LocalDate> dates) {
    return input.readOn(context.spark(), dates);
  }

  private Dataset<Row> readScores(Set<LocalDate> dates) {
    return new StoredLists(view.lake(), scores)
        .read(context.spark(), dates.stream().map(LocalDate::toString).toList());
  }

  private String modelOf(LocalDate date) {
    return scores.stamps().get(date.toString()).modelId();
  }

  private ModelCard cardOf(LocalDate date) {
    return view.model(modelOf(date)).card();
  }
}
