package io.churnline.features;

import static org.apache.spark.sql.functions.col;

import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Readiness;
import io.churnline.lake.Change;
import io.churnline.lake.CleanData;
import io.churnline.lake.Snapshot;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Churn;
import io.churnline.support.Columns;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Builds {@code daily}, {@code features} and {@code labels} for a pipeline over events. */
final class EventFeatures {
  private static final LocalDate END_OF_TIME = LocalDate.of(9999, 12, 31);

  private final JobContext context;
  private final Snapshot<Stamps.Built> features;
  private final Snapshot<Stamps.Built> labels;
  private final Snapshot<Stamps.Built> carried;
  private final DailyTables daily;
  private final CleanData clean;

  EventFeatures(JobContext context) {
    this.context = context;
    this.features = context.lake().features().snapshot();
    this.labels = context.lake().labels().snapshot();
    this.carried = context.lake().carryover().snapshot();
    this.daily = new DailyTables(context);
    this.clean = Readiness.requireClean(context);
  }

  /**
   * Covers the dates asked for, those that training on them needs, and any that have gone stale.
   */
  JobResult execute() {
    NavigableSet<LocalDate> dates = new TreeSet<>(context.dates().each());
    context.dates().each().forEach(date -> dates.addAll(clean.exampleDates(date)));
    dates.removeIf(date -> !clean.hasRowsBy(date));
    features.stamps().keySet().forEach(slice -> dates.add(LocalDate.parse(slice)));
    NavigableSet<LocalDate> staleFeatures = new TreeSet<>();
    NavigableSet<LocalDate> staleLabels = new TreeSet<>();
    List<String> unripeLabels = new ArrayList<>();
    for (LocalDate date : dates) {
      boolean forced = context.force() && context.dates().contains(date);
      if (forced
          || !new Stamps.Built(clean.featuresFrom(date))
              .equals(features.stamps().get(date.toString()))) {
        staleFeatures.add(date);
      }
      Stamps.Built stored = labels.stamps().get(date.toString());
      if (clean.mature(date, stored == null ? context.dates().to() : END_OF_TIME)) {
        if (forced || stored == null || !stored.from().equals(clean.labelsFrom(date))) {
          staleLabels.add(date);
        }
      } else if (stored != null) {
        unripeLabels.add(date.toString());
      }
    }
    if (staleFeatures.isEmpty() && staleLabels.isEmpty() && unripeLabels.isEmpty()) {
      return JobResult.NOTHING;
    }

    EventPlan plan = daily.update(clean);
    JobResult result =
        JobResult.of("feature_dates", staleFeatures.size()).and("label_dates", staleLabels.size());
    if (!staleFeatures.isEmpty()) {
      writeFeatures(plan, staleFeatures);
    }
    if (!staleLabels.isEmpty() || !unripeLabels.isEmpty()) {
      writeLabels(plan, staleLabels, unripeLabels);
    }
    return result;
  }

  private void writeFeatures(EventPlan plan, NavigableSet<LocalDate> dates) {
    context.console().progress("Building the features of " + Words.dates(dates));
    FeatureSweep sweep = new FeatureSweep(plan);
    Carryover carryover = new Carryover(context, carried, daily, clean, sweep);
    Change<Stamps.Built> change = features.change("FEATURES");
    change.write(sweep.features(carryover.history(dates.first(), dates.last()), dates));
    dates.forEach(date -> change.put(date.toString(), new Stamps.Built(clean.featuresFrom(date))));
    change.note(FeatureList.catalog(plan.features(), context.pipeline()));
    change.commit();
    carryover.advanceTo(firstNeededAfter(dates.last()));
  }

  // Tomorrow's run also needs the date whose label matures then, which a first load has not built.
  private LocalDate firstNeededAfter(LocalDate date) {
    if (!context.pipeline().forecasts()) {
      return date;
    }
    LocalDate maturing = date.plusDays(1).minusDays(context.pipeline().churn().horizon());
    return context.lake().features().snapshot().stamps().containsKey(maturing.toString())
        ? date
        : maturing;
  }

  private void writeLabels(EventPlan plan, NavigableSet<LocalDate> dates, List<String> unripe) {
    Change<Stamps.Built> change = labels.change("FEATURES");
    unripe.forEach(change::drop);
    if (!dates.isEmpty()) {
      context.console().progress("Labelling " + Words.dates(dates));
      Churn churn = context.pipeline().churn();
      Map<String, Stamps.Built> cohorts =
          dates.stream()
              .collect(
                  Collectors.toMap(
                      LocalDate::toString, date -> new Stamps.Built(clean.featuresFrom(date))));
      LocalDate from = churn.retrospective() ? CleanData.ALWAYS : dates.first();
      LocalDate to = dates.last().plusDays(churn.retrospective() ? 0 : churn.horizon());
      Dataset<Row> rows =
          EventLabels.of(
              context
                  .lake()
                  .features()
                  .snapshot()
                  .requiring(cohorts)
                  .read(context.spark(), cohorts.keySet()),
              source -> daily.read(source, from, to),
              plan.labelRecords(),
              churn);
      change.write(rows.hint("rebalance", col(Columns.AS_OF_DATE)));
      dates.forEach(date -> change.put(date.toString(), new Stamps.Built(clean.labelsFrom(date))));
    }
    change.commit();
  }
}
