package io.churnline.job.monitor;

import static org.apache.spark.sql.functions.first;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.Readiness;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.lake.MonitoringStamp;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Model;
import io.churnline.pipeline.time.Timing;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
  private final CleanSnapshot clean;
  private final Alarms alarms;
  private final LocalDate date;
  private final RegistryEntry live;

  private Retraining(JobContext context, LocalDate date, RegistryEntry live) {
    this.context = context;
    this.clean = context.view().clean();
    this.alarms = Alarms.of(context.pipeline());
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
    return isMonitored() ? storedAlarm() : measuredAlarm();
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
        .filter(scored -> clean.calendar().mature(scored, date));
  }

  private boolean isMonitored() {
    long rows = context.view().features().rows(date.toString());
    String from = Slices.driftFrom(clean.featuresFrom(date), rows, live.modelId());
    return stored(Slices.DRIFT + date).filter(stamp -> stamp.from().equals(from)).isPresent();
  }

  private Optional<Alarm> storedAlarm() {
    return stored(Slices.DRIFT + date)
        .flatMap(stamp -> first(stamp.drift()))
        .or(() -> judgedDate().flatMap(this::storedAlarmOf));
  }

  private Optional<Alarm> storedAlarmOf(LocalDate scored) {
    return stored(Slices.OUTCOME + scored)
        .filter(stamp -> stamp.modelId().equals(live.modelId()))
        .flatMap(stamp -> first(scored, stamp.outcome()));
  }

  private Optional<MonitoringStamp> stored(String slice) {
    return Optional.ofNullable(context.view().of(context.lake().monitoring()).stamps().get(slice));
  }

  private Optional<Alarm> measuredAlarm() {
    context.console().progress("Checking the live model as of " + date);
    Snapshot<Stamps.Built> features = context.view().features();
    Model model = context.view().models().load(live.modelId());
    DriftReference driftReference = new DriftReference(model.card(), features, clean);
    Dataset<Row> cohort = read(features, date, clean.featuresFrom(date));
    Drift drift =
        DriftPass.measure(model.predict(cohort), cohort, Map.of(date, driftReference)).get(date);
    return first(drift)
        .or(() -> judgedDate().flatMap(scored -> measuredAlarmOf(scored, model, driftReference)));
  }

  private Optional<Alarm> measuredAlarmOf(
      LocalDate scored, Model model, DriftReference driftReference) {
    Dataset<Row> cohort = read(context.view().features(), scored, clean.featuresFrom(scored));
    Dataset<Row> labels =
        new UntreatedExamples(new Ledger(context.view()), context.pipeline().window())
            .toJudgeBy(
                read(context.view().labels(), scored, clean.labelsFrom(scored)), List.of(scored));
    return first(
        scored,
        OutcomePass.measure(model.predict(cohort), labels, cohort, Map.of(scored, driftReference))
            .get(scored));
  }

  private Dataset<Row> read(Snapshot<Stamps.Built> table, LocalDate day, String from) {
    Readiness.requireBuilt(context, table, day, from);
    return table.read(context.spark(), List.of(day.toString()));
  }

  private Optional<Alarm> first(Drift drift) {
    return Optional.ofNullable(drift).flatMap(found -> alarms.of(date, found).stream().findFirst());
  }

  private Optional<Alarm> first(LocalDate scored, Outcome outcome) {
    return Optional.ofNullable(outcome)
        .flatMap(found -> alarms.of(scored, found).stream().findFirst());
  }
}
