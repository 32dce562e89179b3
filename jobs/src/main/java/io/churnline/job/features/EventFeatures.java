package io.churnline.job.features;

import static org.apache.spark.sql.functions.col;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Readiness;
import io.churnline.job.features.label.Labellers;
import io.churnline.job.features.plan.EventPlan;
import io.churnline.job.features.plan.FeatureList;
import io.churnline.job.features.plan.Labeller;
import io.churnline.job.lists.BlockList;
import io.churnline.job.periods.ExportChecks;
import io.churnline.job.periods.PeriodTable;
import io.churnline.job.quality.Gates;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.time.Dates;
import io.churnline.pipeline.time.LabelWindow;
import io.churnline.support.Buckets;
import io.churnline.support.Partitions;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Builds {@code daily}, {@code features} and {@code labels} for a pipeline over events. */
final class EventFeatures implements FeaturesJob.Builder {
  private static final LocalDate END_OF_TIME = LocalDate.of(9999, 12, 31);

  private static final int DAYS_TO_TELL_OF_OUTAGE = 28;

  private final JobContext context;
  private final Snapshot<Stamps.Built> features;
  private final Snapshot<Stamps.Built> labels;

  private final DailyTables daily;
  private final CleanSnapshot clean;
  private final Gates gates;
  private final LabelWindow window;
  private final Predicate<LocalDate> trusted;

  /**
   * The as-of dates to build and to label.
   *
   * @param unripe the slices whose labels no longer hold
   * @param withdrawn the slices of features that no record is as old as any more
   */
  private record Work(
      NavigableSet<LocalDate> features,
      NavigableSet<LocalDate> labels,
      List<String> unripe,
      List<String> withdrawn) {
    boolean isEmpty() {
      return features.isEmpty() && labels.isEmpty() && unripe.isEmpty() && withdrawn.isEmpty();
    }
  }

  EventFeatures(JobContext context) {
    this.context = context;
    this.window = context.pipeline().window();
    this.features = context.view().features();
    this.labels = context.view().labels();

    this.daily = new DailyTables(context);
    this.clean = Readiness.requireClean(context);
    this.gates = Gates.of(context.view());
    this.trusted = gates.trustedOn(context.dates().to());
  }

  /**
   * Covers the dates asked for and the examples of a training on them. Other dates that late data
   * has made stale wait until a run needs them, so that a straggler does not cost a year of work.
   */
  private Work work() {
    NavigableSet<LocalDate> dates = neededDates();
    boolean redefined =
        features
            .note(FeatureCatalog.class)
            .filter(
                catalog -> !catalog.settings().equals(Fingerprints.features(context.pipeline())))
            .isPresent();
    if (redefined) {
      dates.addAll(storedDates());
    }
    NavigableSet<LocalDate> staleFeatures = new TreeSet<>();
    NavigableSet<LocalDate> staleLabels = new TreeSet<>();
    List<String> unripeLabels =
        labels.stamps().keySet().stream()
            .filter(
                slice ->
                    isWithdrawn(slice)
                        || !clean.calendar().maturedBy(LocalDate.parse(slice), END_OF_TIME))
            .toList();
    for (LocalDate date : dates) {
      boolean forced = context.force() && context.dates().contains(date);
      if (forced || !featuresStamp(date).equals(features.stamps().get(date.toString()))) {
        staleFeatures.add(date);
      }
      Stamps.Built stored = labels.stamps().get(date.toString());
      if (stored == null
          ? canBeLabelled(date)
          : clean.calendar().maturedBy(date, END_OF_TIME)
              && (forced || !stored.from().equals(clean.labelsFrom(date)))) {
        staleLabels.add(date);
      }
    }
    List<String> withdrawn = features.stamps().keySet().stream().filter(this::isWithdrawn).toList();
    return new Work(staleFeatures, staleLabels, unripeLabels, withdrawn);
  }

  @Override
  public boolean isCurrent() {
    return work().isEmpty();
  }

  @Override
  public String built(JobResult result) {
    String dates = Words.counted(result.counts().getOrDefault("feature_dates", 0L), "as-of date");
    String labelled = Words.number(result.counts().getOrDefault("label_dates", 0L));
    return "built " + dates + " and labelled " + labelled + "; ";
  }

  @Override
  public JobResult execute() {
    Work work = work();
    if (work.isEmpty()) {
      return JobResult.NOTHING;
    }

    if (!work.withdrawn().isEmpty()) {
      withdrawing(work).commit();
    }
    EventPlan plan = daily.update(clean);
    FeatureCatalog stored = FeatureCatalog.of(features);
    // Rows of the old type cannot stay in the table beside the new, nor those made of other
    // columns.
    if (FeatureList.retypes(plan.features(), features.read(context.spark(), List.of()))
        || !stored.whatIsLeftOut().equals(plan.columns().leftOut())) {
      work.features().addAll(storedDates());
    }
    JobResult result =
        JobResult.of("feature_dates", work.features().size())
            .and("label_dates", work.labels().size());
    if (!work.features().isEmpty()) {
      writeFeatures(plan, work.features(), withdrawing(work));
    }
    if (!work.labels().isEmpty() || !work.unripe().isEmpty()) {
      Change<Stamps.Built> change = labels.change("FEATURES");
      work.unripe().forEach(change::drop);
      if (!work.labels().isEmpty()) {
        writeLabels(plan, work.labels(), change);
      }
      change.commit();
    }
    return result;
  }

  // Every change starts from the job's snapshot, in which those slices still stand.
  private Change<Stamps.Built> withdrawing(Work work) {
    Change<Stamps.Built> change = features.change("FEATURES");
    work.withdrawn().forEach(change::drop);
    return change;
  }

  private NavigableSet<LocalDate> neededDates() {
    NavigableSet<LocalDate> dates = new TreeSet<>(context.dates().each());

    for (LocalDate date : context.dates().each()) {
      // The label that matures on this date is needed at once, to check that date's scores.
      for (LocalDate example : gates.exampleDates(clean, date)) {
        if (context.retrain()
            || example.equals(window.newestMature(date))
            || !isLabelled(example)) {
          dates.add(example);
        }
      }
    }
    // A campaign's saves are counted from the labels of all its picks, so none may stay stale.
    context
        .view()
        .of(context.lake().contacts())
        .dates()
        .filter(date -> isLabelled(date) || canBeLabelled(date))
        .filter(date -> !window.lastDay(date).isAfter(context.dates().to()))
        .forEach(dates::add);
    dates.removeIf(date -> !clean.hasRowsBy(date));
    storedDates().stream()
        .filter(date -> !isLabelled(date) && canBeLabelled(date))
        .forEach(dates::add);
    return dates;
  }

  private List<LocalDate> storedDates() {
    return features.dates().filter(clean::hasRowsBy).toList();
  }

  private Stamps.Built featuresStamp(LocalDate date) {
    return new Stamps.Built(clean.featuresFrom(date));
  }

  private boolean isWithdrawn(String slice) {
    return !clean.hasRowsBy(LocalDate.parse(slice));
  }

  private boolean isLabelled(LocalDate date) {
    return labels.stamps().containsKey(date.toString());
  }

  private boolean canBeLabelled(LocalDate date) {
    return clean.calendar().maturedBy(date, context.dates().to()) && trusted.test(date);
  }

  private void writeFeatures(
      EventPlan plan, NavigableSet<LocalDate> dates, Change<Stamps.Built> change) {
    context.console().progress("Building the features of " + Words.dates(dates));
    FeatureSweep sweep = new FeatureSweep(plan);
    HistoryCheckpoint checkpoint = new HistoryCheckpoint(context, daily, sweep);
    List<History> history = new ArrayList<>();
    if (sweep.readsDays()) {
      history.add(checkpoint.history(dates));
    }
    if (plan.periods() != null) {
      ExportChecks.run(context);
      periods(context.view().of(context.lake().periods())).keepChanges();
      PeriodTable periods = periods(context.lake().periods().snapshot());
      history.add(
          History.ofPeriods(
              periods.asOf(dates.last()), Partitions.forRows(context.spark(), periods.rows())));
    }
    JavaRDD<Row> byCustomer = history.stream().reduce(History::and).orElseThrow().byCustomer();
    BlockList blocked = new BlockList(context.view());
    change.write(blocked.asOfEachDate(sweep.features(context, byCustomer, dates)), dates.size());
    dates.forEach(date -> change.put(date.toString(), featuresStamp(date)));
    change.note(plan.columns().catalog(context.pipeline()));
    change.commit();
    tellOfOutages(dates);
    if (sweep.readsDays()) {
      checkpoint.advanceTo(firstNeededAfter(dates.last()), byCustomer);
    }
  }

  private void tellOfOutages(NavigableSet<LocalDate> dates) {
    for (Map.Entry<String, List<Dates>> log : clean.outagesKnownOn(dates.last()).entrySet()) {
      Dates last = log.getValue().get(log.getValue().size() - 1);
      if (last.to().plusDays(DAYS_TO_TELL_OF_OUTAGE).isAfter(dates.first())) {
        context.say(
            "features: %s had an outage, %s. Windows and counts of days pass over it, and a label that lacks much is left out."
                .formatted(log.getKey(), Words.dates(last.each())));
      }
    }
  }

  private PeriodTable periods(Snapshot<Stamps.Built> changes) {
    return new PeriodTable(context.pipeline(), changes, clean, context.spark());
  }

  // Tomorrow's run also needs the date whose label matures then, which a first load has not built.
  private LocalDate firstNeededAfter(LocalDate date) {
    LocalDate maturing = ObjectUtils.min(date, window.newestMature(date.plusDays(1)));
    return context.lake().features().snapshot().stamps().containsKey(maturing.toString())
        ? date
        : maturing;
  }

  private void writeLabels(
      EventPlan plan, NavigableSet<LocalDate> dates, Change<Stamps.Built> change) {
    context.console().progress("Labelling " + Words.dates(dates));

    Map<String, Stamps.Built> cohorts =
        dates.stream().collect(Collectors.toMap(LocalDate::toString, this::featuresStamp));
    LocalDate from = window.kind().predicts() ? dates.first() : CleanSnapshot.ALWAYS;
    LocalDate to = window.lastDay(dates.last());
    Snapshot<Stamps.Built> built = context.lake().features().snapshot().requiring(cohorts);
    Labeller labeller = Labellers.of(context.pipeline().target());
    Dataset<Row> recorded =
        labeller.label(
            PickedCustomers.addTo(built.read(context.spark(), cohorts.keySet()), dates, context),
            source ->
                context.pipeline().role(source).has(Trait.SPANS_DAYS)
                    ? periods(context.lake().periods().snapshot()).inHindsight(to)
                    : daily.read(source, from, to),
            plan.labelRecords());
    Dataset<Row> rows =
        labeller.madeWhole(
            recorded,
            dates.stream()
                .collect(Collectors.toMap(date -> date, clean.calendar()::recordedShare)));
    Buckets buckets = Buckets.of(cohorts.keySet(), built::rows, Partitions.ROWS_EACH);
    Column day = col(Columns.AS_OF_DATE);
    int tasks =
        Partitions.forRows(context.spark(), cohorts.keySet().stream().mapToLong(built::rows).sum());
    // Or each task would write a small file for each date.
    change.write(
        dates.size() == 1
            ? rows
            : rows.repartition(tasks, day, buckets.forRow(day, col(Columns.ENTITY_ID))),
        dates.size());
    dates.forEach(date -> change.put(date.toString(), new Stamps.Built(clean.labelsFrom(date))));
  }
}
