package io.churnline.job.train;

import io.churnline.job.JobContext;
import io.churnline.job.quality.Gates;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.model.effect.EffectModel;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Those whose label looks ahead: each week brings new ones, and a campaign's picks are among them.
 */
final class ForecastExamples extends LogExamples {
  ForecastExamples(JobContext context, LocalDate date) {
    super(context, date);
  }

  @Override
  ChampionChallenger contestWith(RegistryEntry.Training champion, Dataset<Row> rows) {
    ContestDates dates =
        ContestDates.of(
            context.pipeline().window(),
            asOfDates,
            champion.lastExampleDate(),
            champion.heldOut() != null);
    return ChampionChallenger.overTime(context.pipeline(), rows, dates);
  }

  @Override
  boolean reserveCustomers() {
    return true;
  }

  @Override
  boolean supersede(RegistryEntry.Training champion) {
    return lastAsOfDate().isAfter(champion.lastExampleDate()) || context.retrain();
  }

  @Override
  Optional<EffectModel> effect() {
    return context.pipeline().campaign() == null
        ? Optional.empty()
        : new EffectTraining(context, features()).ofCampaign(this);
  }

  /** Those of these as-of dates that this training may learn from, on or off the weekly grid. */
  List<LocalDate> labelledAmong(NavigableSet<LocalDate> dates) {
    Map<String, Stamps.Built> labels = context.view().labels().stamps();
    LocalDate newest = context.pipeline().window().newestMature(date);
    return dates
        .subSet(newest.minusDays(context.pipeline().train().history()), false, newest, true)
        .stream()
        .filter(day -> clean.calendar().mature(day, date))
        .filter(Gates.of(context.view()).trustedOn(date))
        .filter(day -> new Stamps.Built(clean.labelsFrom(day)).equals(labels.get(day.toString())))
        .toList();
  }
}
