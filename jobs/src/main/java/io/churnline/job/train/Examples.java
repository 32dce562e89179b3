package io.churnline.job.train;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.Readiness;
import io.churnline.job.StaleExamplesException;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.campaign.Treatments;
import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.job.quality.Gates;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.effect.EffectTrainer;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Columns;
import io.churnline.support.FeatureInfo;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The labelled rows that a training on one date may learn from. */
final class Examples {
  private final JobContext context;
  private final CleanSnapshot clean;
  private final Gates gates;
  private final LocalDate date;
  private final NavigableSet<LocalDate> asOfDates;
  private final String fingerprint;

  Examples(JobContext context, CleanSnapshot clean, Gates gates, LocalDate date) {
    this.context = context;
    this.clean = clean;
    this.gates = gates;
    this.date = date;
    this.asOfDates =
        context.pipeline().tabular() ? new TreeSet<>() : gates.exampleDates(clean, date);
    this.fingerprint =
        context.pipeline().tabular() ? clean.examplesFrom(date) : clean.examplesFrom(asOfDates);
  }

  String fingerprint() {
    return fingerprint;
  }

  /** Null for a customer table. */
  LocalDate lastAsOfDate() {
    return asOfDates.isEmpty() ? null : asOfDates.last();
  }

  /** The dates of a contest with the model of this training, in a pipeline that forecasts. */
  ContestDates contestWith(RegistryEntry.Training champion) {
    return ContestDates.of(
        context.pipeline().window(),
        asOfDates,
        champion.lastExampleDate(),
        champion.heldOut() != null);
  }

  /** Why there can be no examples yet, if that is so. */
  Optional<String> whyNone() {
    Pipeline pipeline = context.pipeline();
    if (pipeline.tabular()) {
      return clean.labelledSlice(date).isPresent()
          ? Optional.empty()
          : Optional.of("there are no labelled rows on or before this date");
    }
    if (!asOfDates.isEmpty()) {
      return Optional.empty();
    }
    if (!clean.calendar().exampleDates(date, any -> true).isEmpty()) {
      return Optional.of("a failed quality gate spoils every date that has a label");
    }
    Optional<LocalDate> first = clean.calendar().firstActiveDay().filter(day -> !day.isAfter(date));
    if (first.isEmpty()) {
      String what = pipeline.target().billing().isPresent() ? "periods" : "events";
      return Optional.of(
          "not enough history yet: there are no " + what + " on or before this date");
    }
    int horizon = pipeline.window().days();
    LocalDate earliest = pipeline.window().lastDay(first.get());
    String why =
        earliest.isAfter(date)
            ? "the data starts on %s, so the first %s-day label is known on %s"
                .formatted(first.get(), horizon, earliest)
            : "the data covers no whole %s-day horizon.".formatted(horizon)
                + pipeline
                    .target()
                    .billing()
                    .map(name -> " If the export reaches further, set sources." + name + ".through")
                    .orElse(
                        " If days with no records are normal for a source, set its missing_days: normal");
    return Optional.of("not enough history yet: " + why);
  }

  List<FeatureInfo> features() {
    Snapshot<Stamps.Built> table =
        (context.pipeline().tabular() ? context.lake().examples() : context.lake().features())
            .snapshot();
    return table
        .note(FeatureCatalog.class)
        .orElse(FeatureCatalog.EMPTY)
        .forModelsOn(asOfDates.isEmpty() ? date : asOfDates.last());
  }

  /**
   * As they would have been had no one been contacted. The ledger is no part of the fingerprint: a
   * pick that is made after this training came too late to have changed one of its labels.
   */
  Dataset<Row> rows() {
    if (context.pipeline().experiment().isPresent()) {
      treatments().requireBothGroups(context.console());
      Treatments.warnOfBothArms(context, clean.labelledSlice(date));
      return experiment().where(not(col(EffectTrainer.CONTACTED))).drop(EffectTrainer.CONTACTED);
    }
    if (context.pipeline().tabular()) {
      return tableRows();
    }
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
    return new UntreatedExamples(new Ledger(context.view()), context.pipeline().window())
        .toLearnFrom(rowsOf(asOfDates, features, labels), asOfDates);
  }

  /** The rows of a table's past experiment whose group is known, with that group. */
  Dataset<Row> experiment() {
    return treatments()
        .addTo(tableRows())
        .where(col(EffectTrainer.CONTACTED).isNotNull())
        .join(
            Treatments.inBothArms(context, clean.labelledSlice(date)),
            Columns.ENTITY_ID,
            "left_anti");
  }

  /** Those of these as-of dates that this training may learn from, on or off the weekly grid. */
  List<LocalDate> labelledAmong(NavigableSet<LocalDate> dates) {
    Map<String, Stamps.Built> labels = context.view().labels().stamps();
    LocalDate newest = context.pipeline().window().newestMature(date);
    return dates
        .subSet(newest.minusDays(context.pipeline().train().history()), false, newest, true)
        .stream()
        .filter(day -> clean.calendar().mature(day, date))
        .filter(gates.trustedOn(date))
        .filter(day -> new Stamps.Built(clean.labelsFrom(day)).equals(labels.get(day.toString())))
        .toList();
  }

  /** Everyone's features and label on these as-of dates, contacted or not. */
  Dataset<Row> rowsOf(Collection<LocalDate> dates) {
    return rowsOf(dates, context.view().features(), context.view().labels());
  }

  private Dataset<Row> rowsOf(
      Collection<LocalDate> dates, Snapshot<Stamps.Built> features, Snapshot<Stamps.Built> labels) {
    List<String> slices = dates.stream().map(LocalDate::toString).toList();
    return features
        .read(context.spark(), slices)
        .join(
            labels.read(context.spark(), slices),
            new String[] {Columns.ENTITY_ID, Columns.AS_OF_DATE});
  }

  private Dataset<Row> tableRows() {
    Snapshot<Stamps.Built> examples = context.view().examples();
    if (!examples.stamps().containsKey(fingerprint)) {
      throw Readiness.featuresBehind(context, date);
    }
    return examples
        .read(context.spark(), List.of(fingerprint))
        .drop(LakeColumns.SLICE)
        .withColumn(Columns.AS_OF_DATE, lit(date));
  }

  private Treatments treatments() {
    return new Treatments(context.pipeline(), clean, clean.labelledSlice(date), context.spark());
  }

  /** Those of a table's {@code rows} that an earlier training certainly did not have. */
  Dataset<Row> unseenBy(RegistryEntry.Training earlier, Dataset<Row> rows) {

    Snapshot<Stamps.Built> examples = context.view().examples();
    if (!examples.stamps().containsKey(earlier.examples())) {
      return rows.limit(0);
    }
    // A customer's row changes from one export to the next, but the model has seen their label.
    boolean hasIds = context.pipeline().source(context.pipeline().mainSource()).id() != null;
    Stream<String> names = Stream.concat(Stream.of(Columns.LABEL), earlier.features().stream());
    Column identity =
        hasIds
            ? col(Columns.ENTITY_ID)
            : xxhash64(names.map(Columns::named).toArray(Column[]::new));
    Dataset<Row> seen =
        examples.read(context.spark(), List.of(earlier.examples())).select(identity.as("_cl_seen"));
    return rows.join(seen, identity.equalTo(col("_cl_seen")), "left_anti");
  }
}
