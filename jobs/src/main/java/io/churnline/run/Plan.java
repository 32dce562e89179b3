package io.churnline.run;

import com.fasterxml.jackson.annotation.JsonValue;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.Readiness;
import io.churnline.job.UsableModels;
import io.churnline.job.ingest.IngestJob;
import io.churnline.job.quality.GateResult;
import io.churnline.job.quality.Gates;
import io.churnline.job.train.TrainJob;
import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.time.Dates;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Where each date of a range stands, judged from the input's listing and the lake's commits. */
public final class Plan {
  /** What a run would find. */
  public enum State {
    DONE,
    STALE,
    TO_DO,
    BLOCKED;

    @JsonValue
    public String words() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  /** Consecutive dates that stand alike. */
  public record Stretch(LocalDate from, LocalDate to, State state, String why) {
    public String describe() {
      return String.format(
              Locale.ROOT,
              "%-24s  %-7s  %s",
              from.equals(to) ? from : from + " to " + to,
              state.words(),
              why)
          .stripTrailing();
    }
  }

  private record Standing(State state, String why) {}

  private final JobContext context;
  private final Snapshot<Stamps.Scored> scores;
  private final CleanSnapshot clean;
  private final Gates gates;
  private final ModelHistory history;
  private final UsableModels models;
  private final Optional<LocalDate> unreadFrom;

  public Plan(JobContext context) {
    Lake lake = context.lake();
    this.context = context;
    this.scores = lake.scores().snapshot();
    this.clean = new CleanSnapshot(lake, context.pipeline());
    this.gates = new Gates(context.pipeline(), lake);
    this.history = lake.registry().history();
    this.models = new UsableModels(context.pipeline(), lake.registry(), lake.features().snapshot());
    this.unreadFrom = IngestJob.firstDayOfUnreadInput(context.unforced());
  }

  public List<Stretch> of(Collection<LocalDate> dates) {
    List<Stretch> stretches = new ArrayList<>();
    // What is clean for the last date is clean for all before it.
    boolean allClean = isClean(Collections.max(dates));
    for (LocalDate date : dates) {
      Standing standing = standing(date, allClean || isClean(date));
      Stretch last = stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
      if (last != null
          && last.to().plusDays(1).equals(date)
          && standing.equals(new Standing(last.state(), last.why()))) {
        stretches.set(
            stretches.size() - 1, new Stretch(last.from(), date, last.state(), last.why()));
      } else {
        stretches.add(new Stretch(date, date, standing.state(), standing.why()));
      }
    }
    return stretches;
  }

  public void print() {
    context.console().say("Plan:");
    of(context.dates().each()).forEach(stretch -> context.console().say("  " + stretch.describe()));
  }

  private boolean isClean(LocalDate date) {
    return Readiness.isClean(context.only(Dates.of(date)), clean);
  }

  private Standing standing(LocalDate date, boolean cleaned) {
    Stamps.Scored published = scores.stamps().get(date.toString());
    State pending = published == null ? State.TO_DO : State.STALE;
    if (published != null
        && !published.settings().equals(Fingerprints.meaning(context.pipeline()))) {
      return new Standing(pending, "a cleaning rule, a feature or the label has changed");
    }
    if (unreadFrom.filter(day -> !day.isAfter(date)).isPresent()) {
      return new Standing(pending, "there is new or changed input to read");
    }
    if (!cleaned) {
      return new Standing(pending, "there is ingested input to clean");
    }
    List<GateResult> failures = gates.holdingBack(date);
    if (!failures.isEmpty()) {
      return new Standing(State.BLOCKED, "failed " + failures.get(0).describe());
    }
    if (!clean.hasRowsBy(date)) {
      return new Standing(State.BLOCKED, "there is no input on or before this date");
    }
    Optional<RegistryEntry> live = models.liveOn(date, history);
    if (published == null) {
      return live.isPresent() ? new Standing(pending, "not scored yet") : withoutModel(date);
    }
    if (!RuleVersion.FEATURES.isIn(published.features()) || !published.isOfThisVersion()) {
      return new Standing(pending, "an earlier version of Churnline scored it");
    }
    if (!published.features().equals(clean.featuresFrom(date))) {
      return new Standing(pending, "its input or its cohort has changed since it was scored");
    }
    if (live.filter(model -> model.modelId().equals(published.modelId())).isEmpty()) {
      return new Standing(
          pending,
          live.map(model -> "the live model is now " + model.modelId())
              .orElse("its model has been withdrawn"));
    }
    if (TrainJob.isDue(context.only(Dates.of(date)), clean, gates, history, models)) {
      return new Standing(pending, "a training is due");
    }
    return context.force() ? new Standing(pending, "forced") : new Standing(State.DONE, "");
  }

  private Standing withoutModel(LocalDate date) {
    if (!context.pipeline().tabular() && gates.exampleDates(clean, date).isEmpty()) {
      return new Standing(State.BLOCKED, "not enough history yet for a model");
    }
    return TrainJob.isDue(context.only(Dates.of(date)), clean, gates, history, models)
        ? new Standing(State.TO_DO, "not trained and scored yet")
        : new Standing(State.BLOCKED, "there is no model; 'churnline models' says why");
  }
}
