package io.churnline.job.monitor;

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
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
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
  private final boolean mayMeasure;

  /**
   * @param mayMeasure false to start no Spark, and take a date that is not measured yet for a
   *     warning
   */
  public Retraining(JobContext context, CleanSnapshot clean, boolean mayMeasure) {
    this.mayMeasure = mayMeasure;
    this.context = context;
    this.clean = clean;
    this.alarms = Alarms.of(context.pipeline());
  }

  /**
   * The first warning about the live model on this date, if the pipeline retrains on warnings.
   *
   * @param lastTraining the date of the latest training, whether or not its model went live
   */
  public Optional<String> calledFor(LocalDate date, RegistryEntry live, LocalDate lastTraining) {
    Integer wait = context.pipeline().monitor().retrainAfter();
    if (wait == null || date.isBefore(lastTraining.plusDays(wait))) {
      return Optional.empty();
    }
    // Only the live model's own record counts against it. A table's held-out labels choose nothing.
    Optional<LocalDate> judged =
        Optional.of(date)
            .filter(today -> context.pipeline().forecasts())
            .map(today -> context.pipeline().window().newestMature(today))
            .filter(scored -> !scored.isBefore(live.asOfDate()))
            .filter(scored -> clean.calendar().mature(scored, date));
    Map<String, MonitoringStamp> stored = context.lake().monitoring().snapshot().stamps();
    MonitoringStamp stamp = stored.get(Slices.DRIFT + date);
    long rows = context.view().features().rows(date.toString());
    if (stamp == null
        || !stamp.from().equals(Slices.driftFrom(clean.featuresFrom(date), rows, live.modelId()))) {
      return mayMeasure
          ? measured(date, judged, live.modelId())
          : Optional.of("The live model has yet to be checked.");
    }
    return warning(date, stamp.drift())
        .or(
            () ->
                judged
                    .map(scored -> stored.get(Slices.OUTCOME + scored))
                    .filter(later -> later.modelId().equals(live.modelId()))
                    .flatMap(later -> warning(judged.get(), later.outcome())));
  }

  private Optional<String> measured(LocalDate date, Optional<LocalDate> judged, String modelId) {
    context.console().progress("Checking the live model as of " + date);
    Snapshot<Stamps.Built> features = context.view().features();
    Model model = context.view().models().load(modelId);
    DriftReference driftReference = new DriftReference(model.card(), features, clean);
    Dataset<Row> cohort = read(features, date, clean.featuresFrom(date));
    Drift drift =
        DriftPass.measure(model.predict(cohort), cohort, Map.of(date, driftReference)).get(date);
    return warning(date, drift)
        .or(() -> judged.flatMap(scored -> outcomeWarning(scored, model, driftReference)));
  }

  private Optional<String> outcomeWarning(
      LocalDate scored, Model model, DriftReference driftReference) {
    Dataset<Row> cohort = read(context.view().features(), scored, clean.featuresFrom(scored));
    Dataset<Row> labels =
        new UntreatedExamples(new Ledger(context.view()), context.pipeline().window())
            .toJudgeBy(
                read(context.view().labels(), scored, clean.labelsFrom(scored)), List.of(scored));
    return warning(
        scored,
        OutcomePass.measure(model.predict(cohort), labels, cohort, Map.of(scored, driftReference))
            .get(scored));
  }

  private Dataset<Row> read(Snapshot<Stamps.Built> table, LocalDate date, String from) {
    Readiness.requireBuilt(context, table, date, from);
    return table.read(context.spark(), List.of(date.toString()));
  }

  private Optional<String> warning(LocalDate date, Drift drift) {
    return Stream.ofNullable(drift).flatMap(found -> alarms.of(date, found).stream()).findFirst();
  }

  private Optional<String> warning(LocalDate date, Outcome outcome) {
    return Stream.ofNullable(outcome).flatMap(found -> alarms.of(date, found).stream()).findFirst();
  }
}
