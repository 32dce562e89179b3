package io.churnline.job.monitor;

import static org.apache.spark.sql.functions.first;

import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.Readiness;
import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.lake.MonitoringStamp;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Model;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.time.Timing;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Whether monitoring calls for a training before the cadence does.
 *
 * <p>A backfill trains all its dates before it scores any, so this cannot wait for published
 * scores. It works out what the live model would publish, and so decides as daily runs do.
 */
public final class Retraining {
  private final JobContext context;
  private final LakeView view;
  private final LocalDate date;
  private final RegistryEntry live;

  private Retraining(JobContext context, LocalDate date, RegistryEntry live) {
    this.context = context;
    this.view = context.view();
    this.date = date;
    this.live = live;
  }

  /**
   * Empty unless the pipeline retrains on warnings, and has waited long enough.
   *
   * @param lastTraining the date of the latest training, whether or not its model went live
   */
  public static Optional<Retraining> on(
      JobContext context, LocalDate date, RegistryEntry live, LocalDate lastTraining) {
    Integer wait = context.pipeline().monitor().retrainAfter();
    return wait == null || date.isBefore(lastTraining.plusDays(wait))
        ? Optional.empty()
        : Optional.of(new Retraining(context, date, live));
  }

  /** The first about the live model. It is measured, if monitoring has not done so. */
  public Optional<Alarm> alarm() {
    return isMonitored() ? storedAlarm() : first(measuredDrift(), this::measuredOutcome);
  }

  /** Starts no Spark, so a date that has not been measured may. */
  public boolean mayBeCalledFor() {
    return !isMonitored() || storedAlarm().isPresent();
  }

  /**
   * Only the live model's own record counts against it. A table's held-out labels choose nothing.
   */
  private Optional<LocalDate> judgedDate() {
    Timing timing = context.pipeline().target().timing();
    return Optional.of(context.pipeline().window().newestMature(date))
        .filter(scored -> timing.predicts() && !timing.labelsComeWithRows())
        .filter(scored -> !scored.isBefore(live.asOfDate()))
        .filter(scored -> view.clean().calendar().mature(scored, date));
  }

  private boolean isMonitored() {
    long rows = view.features().rows(date.toString());
    String from = Slices.driftFrom(view.clean().featuresFrom(date), rows, live.modelId());
    return stored(Slices.DRIFT + date).filter(stamp -> stamp.from().equals(from)).isPresent();
  }

  private Optional<Alarm> storedAlarm() {
    return first(stored(Slices.DRIFT + date).map(MonitoringStamp::drift), this::storedOutcome);
  }

  private Optional<Outcome> storedOutcome(LocalDate scored) {
    return stored(Slices.OUTCOME + scored)
        .filter(stamp -> stamp.modelId().equals(live.modelId()))
        .map(MonitoringStamp::outcome);
  }

  private Optional<MonitoringStamp> stored(String slice) {
    return Optional.ofNullable(view.of(view.lake().monitoring()).stamps().get(slice));
  }

  private Optional<Drift> measuredDrift() {
    context.console().progress("Checking the live model as of " + date);
    Model model = view.model(live.modelId());
    DriftReference reference = new DriftReference(model.card(), view);
    Dataset<Row> cohort = read(view.features(), date, view.clean().featuresFrom(date));
    return Optional.ofNullable(
        DriftPass.measure(model.predict(cohort), cohort, Map.of(date, reference)).get(date));
  }

  private Optional<Outcome> measuredOutcome(LocalDate scored) {
    Model model = view.model(live.modelId());
    Metrics promised = model.card().chosen().validation();
    Dataset<Row> cohort = read(view.features(), scored, view.clean().featuresFrom(scored));
    Dataset<Row> labels = read(view.labels(), scored, view.clean().labelsFrom(scored));
    Dataset<Row> untreated = new UntreatedExamples(view).toJudgeBy(labels, List.of(scored));
    return Optional.ofNullable(
        OutcomePass.measure(model.predict(cohort), untreated, cohort, any -> promised).get(scored));
  }

  private Dataset<Row> read(Snapshot<Stamps.Built> table, LocalDate day, String from) {
    Readiness.requireBuilt(context, table, day, from);
    return table.readOn(context.spark(), day);
  }

  /** The outcome is asked for only if the drift raises none. */
  private Optional<Alarm> first(
      Optional<Drift> drift, Function<LocalDate, Optional<Outcome>> outcomeOf) {
    Alarms alarms = Alarms.of(view.pipeline());
    Function<LocalDate, Optional<Alarm>> ofOutcome =
        scored ->
            outcomeOf.apply(scored).flatMap(found -> alarms.of(scored, found).stream().findFirst());
    return drift
        .flatMap(found -> alarms.of(date, found).stream().findFirst())
        .or(() -> judgedDate().flatMap(ofOutcome));
  }
}
