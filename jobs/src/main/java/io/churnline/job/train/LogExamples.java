package io.churnline.job.train;

import io.churnline.job.JobContext;
import io.churnline.job.Readiness;
import io.churnline.job.StaleExamplesException;
import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.job.quality.Gates;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.target.Membership;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The features and labels of the as-of dates that can be trusted by the training's date. */
sealed class LogExamples extends Examples permits ForecastExamples {
  final NavigableSet<LocalDate> asOfDates;
  private final String fingerprint;

  LogExamples(JobContext context, LocalDate date) {
    super(context, date);
    this.asOfDates = Gates.of(context.view()).exampleDates(clean, date);
    this.fingerprint = clean.examplesFrom(asOfDates);
  }

  @Override
  String fingerprint() {
    return fingerprint;
  }

  @Override
  LocalDate lastAsOfDate() {
    return asOfDates.isEmpty() ? null : asOfDates.last();
  }

  @Override
  Optional<String> whyNone() {
    Pipeline pipeline = context.pipeline();
    if (!asOfDates.isEmpty()) {
      return Optional.empty();
    }
    if (!clean.calendar().exampleDates(date, any -> true).isEmpty()) {
      return Optional.of("a failed quality gate spoils every date that has a label");
    }
    Optional<LocalDate> first = clean.calendar().firstActiveDay().filter(day -> !day.isAfter(date));
    Membership membership = pipeline.target().membership();
    if (first.isEmpty()) {
      return Optional.of(
          "not enough history yet: there are no "
              + membership.records()
              + " on or before this date");
    }
    int horizon = pipeline.window().days();
    LocalDate earliest = pipeline.window().lastDay(first.get());
    String why =
        earliest.isAfter(date)
            ? "the data starts on %s, so the first %s-day label is known on %s"
                .formatted(first.get(), horizon, earliest)
            : "the data covers no whole %s-day horizon.".formatted(horizon)
                + " "
                + membership.adviceOnCoverage();
    return Optional.of("not enough history yet: " + why);
  }

  @Override
  List<FeatureInfo> features() {
    return FeatureCatalog.of(context.view().features()).forModelsOn(asOfDates.last());
  }

  /**
   * The ledger is no part of the fingerprint: a pick that is made after this training came too late
   * to have changed one of its labels.
   */
  @Override
  Dataset<Row> rows() {
    Snapshot<Stamps.Built> features = context.view().features();
    Snapshot<Stamps.Built> labels = context.view().labels();
    for (LocalDate asOfDate : asOfDates) {
      Stamps.Built cohort = features.stamps().get(asOfDate.toString());
      Stamps.Built labelled = labels.stamps().get(asOfDate.toString());
      if (cohort == null || labelled == null) {
        throw Readiness.featuresBehind(context, asOfDate);
      }
      if (!cohort.from().equals(clean.featuresFrom(asOfDate))
          || !labelled.from().equals(clean.labelsFrom(asOfDate))) {
        throw new StaleExamplesException(date);
      }
    }
    return new UntreatedExamples(context.view()).toLearnFrom(rowsOf(asOfDates), asOfDates);
  }

  /** A champion has seen the past of these very customers, so no row is new to it. */
  @Override
  ChampionChallenger contestWith(RegistryEntry.Training champion, Dataset<Row> rows) {
    return ChampionChallenger.ofUnseen(rows, rows.limit(0), date);
  }

  /** Everyone's features and label on these as-of dates, contacted or not. */
  Dataset<Row> rowsOf(Collection<LocalDate> dates) {
    return read(context.view().features(), dates)
        .join(read(context.view().labels(), dates), Columns.idAndDate());
  }

  Dataset<Row> read(Snapshot<?> table, Collection<LocalDate> dates) {
    return table.readOn(context.spark(), dates);
  }
}
