package io.churnline.job.features;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.features.plan.CohortRule;
import io.churnline.job.features.plan.EventPlan;
import io.churnline.job.features.plan.Feature;
import io.churnline.job.features.plan.FeatureList;
import io.churnline.job.features.plan.Measure;
import io.churnline.job.features.plan.PartialAggregate;
import io.churnline.job.features.plan.Ratios;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.time.FeedClock;
import io.churnline.support.Fingerprint;
import io.churnline.support.Groups;
import io.churnline.support.spark.PlainRows;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Computes the cohorts and features of any number of as-of dates in one pass over {@code daily}.
 *
 * <p>Each customer's days are brought together once and walked in plain code. A join of days to
 * dates would copy each day for every date, and could not count distinct values or runs as cheaply.
 */
final class FeatureSweep implements Serializable {
  private static final int FOLD_FORMAT = 3;

  private final EventPlan plan;
  // All but those of SQL formulas.
  private final List<Feature> swept;
  private final Ratios ratios;
  private final List<PartialAggregate> partials;
  // Those of the cohort's rules, then those of the features.
  private final List<Measure> measures;
  private final int firstFeature;
  private final int[][] slots;

  FeatureSweep(EventPlan plan) {
    this.plan = plan;
    this.swept = plan.features().stream().filter(feature -> !Ratios.needsSql(feature)).toList();
    this.ratios = new Ratios(swept, 2);
    this.partials = plan.partials();
    Map<PartialAggregate, Integer> places = new HashMap<>();
    partials.forEach(partial -> places.put(partial, places.size()));
    this.measures =
        Stream.concat(
                plan.cohort().stream().flatMap(rule -> rule.measures().stream()),
                plan.measured().stream().map(Feature::measure))
            .toList();
    this.firstFeature = measures.size() - plan.measured().size();
    this.slots =
        measures.stream()
            .map(measure -> measure.partials().stream().mapToInt(places::get).toArray())
            .toArray(int[][]::new);
  }

  /** Changes whenever stored rows of history would mean something else. */
  String definition() {
    return Fingerprint.of(FOLD_FORMAT, partials, measures);
  }

  List<PartialAggregate> partials() {
    return partials;
  }

  /** False where periods alone give features. */
  boolean readsDays() {
    return !partials.isEmpty();
  }

  /**
   * Returns entity_id, as_of_date and every feature, for the cohort of each date.
   *
   * @param history as {@link History#byCustomer} gives it
   */
  Dataset<Row> features(JobContext context, JavaRDD<Row> history, NavigableSet<LocalDate> days) {
    List<StructField> fields = new ArrayList<>();
    fields.add(DataTypes.createStructField(Columns.ENTITY_ID, DataTypes.StringType, true));
    fields.add(DataTypes.createStructField(Columns.AS_OF_DATE, DataTypes.DateType, true));
    swept.forEach(each -> fields.add(DataTypes.createStructField(each.name(), each.type(), true)));
    CleanSnapshot clean = context.view().clean();
    List<AsOfWindows> dates = days.stream().map(date -> windowsOn(date, clean)).toList();
    JavaRDD<Row> cells =
        byCustomer(history, (customer, timeline) -> rowsOf(customer, timeline, dates));
    Dataset<Row> rows = PlainRows.frame(context.spark(), cells, DataTypes.createStructType(fields));
    if (swept.size() == plan.features().size()) {
      return rows;
    }
    Stream<String> inOrder =
        Stream.concat(
            Stream.of(Columns.ENTITY_ID, Columns.AS_OF_DATE),
            plan.features().stream().map(Feature::name));
    return Columns.select(FeatureList.applyFormulas(rows, plan.features()), inOrder);
  }

  /** Of several logs whose records are pooled, the first gives the clock. */
  AsOfWindows windowsOn(LocalDate date, CleanSnapshot clean) {
    Map<String, FeedClock> bySource = new HashMap<>();
    List<FeedClock> clocks = new ArrayList<>(Collections.nCopies(firstFeature, FeedClock.CALENDAR));
    for (Measure measure : measures.subList(firstFeature, measures.size())) {
      clocks.add(
          bySource.computeIfAbsent(measure.sources().get(0), log -> clean.clockOn(date, log)));
    }
    return new AsOfWindows((int) date.toEpochDay(), measures, clocks);
  }

  /** The same history up to the day of these windows, as one row for each customer. */
  Dataset<Row> folded(SparkSession spark, JavaRDD<Row> history, AsOfWindows windows) {
    CustomerRows fold =
        (customer, timeline) ->
            timeline.hasDaysBy(windows.day())
                ? List.of(History.foldOf(customer, timeline.fold(windows)))
                : List.of();
    return PlainRows.frame(spark, byCustomer(history, fold), History.COLUMNS);
  }

  private JavaRDD<Row> byCustomer(JavaRDD<Row> history, CustomerRows rows) {
    return history.mapPartitions(part -> Groups.flatMap(part, days -> nextCustomer(days, rows)));
  }

  private List<Row> rowsOf(String customer, Timeline timeline, List<AsOfWindows> dates) {
    List<Row> rows = new ArrayList<>();
    for (AsOfWindows date : dates) {
      if (isInCohort(timeline, date)) {
        Object[] cells = new Object[2 + swept.size()];
        cells[0] = customer;
        cells[1] = date.day();
        for (int i = 0, measure = firstFeature; i < swept.size(); i++) {
          Feature feature = swept.get(i);
          if (feature.measure() == null) {
            continue;
          }
          if (feature.since() == null || feature.since().toEpochDay() <= date.day()) {
            cells[2 + i] = timeline.valueOn(date, measure);
          }
          measure++;
        }
        ratios.fill(cells);
        rows.add(RowFactory.create(cells));
      }
    }
    return rows;
  }

  private boolean isInCohort(Timeline timeline, AsOfWindows date) {
    int next = 0;
    for (CohortRule rule : plan.cohort()) {
      int first = next;
      if (!rule.admits(i -> timeline.valueOn(date, first + i))) {
        return false;
      }
      next += rule.measures().size();
    }
    return true;
  }

  private interface CustomerRows extends Serializable {
    List<Row> of(String customer, Timeline timeline);
  }

  private Iterator<Row> nextCustomer(PeekingIterator<Row> days, CustomerRows rows) {
    String customer = days.peek().getString(0);
    Timeline timeline = new Timeline(partials.size(), plan.periods(), measures, slots);
    while (days.hasNext() && days.peek().getString(0).equals(customer)) {
      History.addTo(timeline, days.next());
    }
    return rows.of(customer, timeline).iterator();
  }
}
