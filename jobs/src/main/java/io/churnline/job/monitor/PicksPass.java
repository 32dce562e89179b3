package io.churnline.job.monitor;

import static org.apache.spark.sql.functions.array_min;
import static org.apache.spark.sql.functions.avg;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_set;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.datediff;
import static org.apache.spark.sql.functions.filter;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.transform;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.LakeView;
import io.churnline.job.campaign.Group;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.campaign.PickValues;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.lake.Lake;
import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.MonitoringStamp.Tally;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Model;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.CampaignSpec;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.util.Precision;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;

/** Counts what became of the picks of any number of dates, in one Spark action. */
public final class PicksPass {
  private static final String VALUE = ValueAtRisk.VALUE;
  private static final String DAYS_LATER = "days_later";
  private static final String FIRST_PICKED = "first_picked";
  private static final int DECIMALS = 6;

  private final Pipeline pipeline;
  private final Supplier<SparkSession> spark;
  private final Ledger ledger;
  private final ErasedSums erased;
  private final Snapshot<Stamps.Built> labels;
  private final Snapshot<Stamps.Cleaned> sent;
  private final Map<Boolean, NavigableSet<LocalDate>> labelledDates;

  PicksPass(LakeView view, Supplier<SparkSession> spark, Ledger ledger) {
    CampaignSpec campaign = view.pipeline().campaign();
    this.pipeline = view.pipeline();
    this.spark = spark;
    this.ledger = ledger;
    this.erased = new ErasedSums(pipeline, ledger);
    this.labels = view.labels();
    this.sent =
        campaign == null || campaign.sent() == null ? null : view.clean().table(campaign.sent());
    this.labelledDates =
        ledger.dates().stream()
            .filter(date -> isLabelled(date) && ledger.hasTodaysIds(date))
            .collect(
                Collectors.partitioningBy(
                    date -> ledger.share(date) > 0, Collectors.toCollection(TreeSet::new)));
  }

  /** What a date's counts are made from; empty while there is nothing to count. */
  Optional<String> from(LocalDate date) {
    Stamps.Built labelled = labels.stamps().get(date.toString());
    if ((labelled == null && sent == null) || !ledger.hasTodaysIds(date)) {
      return Optional.empty();
    }
    List<String> contacts =
        sentAfter(date).map(slice -> sent.stamps().get(slice).digest()).toList();
    return Optional.of(
        Fingerprint.of(
            ledger.picks(date),
            labelled,
            contacts,
            PickValues.feature(pipeline).orElse(null),
            labelled == null ? null : (Object) countedWith(date).headSet(date).size()));
  }

  /** The dates that are added up with this one: those without controls stand apart. */
  private NavigableSet<LocalDate> countedWith(LocalDate date) {
    return labelledDates.get(ledger.share(date) > 0);
  }

  /**
   * @param features of these dates
   */
  Map<LocalDate, Picks> measure(Set<LocalDate> dates, Dataset<Row> features) {
    Map<LocalDate, Picks> counted = tally(withOutcomes(dates, features), dates);
    counted.replaceAll((date, left) -> erased.addTo(left, date, isLabelled(date)));
    return counted;
  }

  /**
   * What is to stand for the erased picks of these dates, once the rows of all who have a mark are
   * gone. Their labels must still be in the lake.
   */
  public static Map<LocalDate, Stamps.ErasedPicks> sumsOfErased(
      Pipeline pipeline, Lake lake, SparkSession spark, Ledger ledger, Set<LocalDate> dates) {
    LakeView view = new LakeView(pipeline, lake);
    CleanSnapshot clean = view.clean();
    PicksPass pass = new PicksPass(view, () -> spark, ledger);
    // A label that awaits a run may be of an earlier meaning of churn.
    Predicate<LocalDate> isCurrent =
        date ->
            new Stamps.Built(clean.labelsFrom(date))
                .equals(pass.labels.stamps().get(date.toString()));
    Object[] trusted =
        dates.stream()
            .filter(ledger::hasTodaysIds)
            .filter(date -> ledger.hasTodaysChurn(date) || isCurrent.test(date))
            .toArray();
    Dataset<Row> features =
        view.features().exists() ? view.features().readOn(spark, dates) : spark.emptyDataFrame();
    Dataset<Row> theirs =
        pass.withOutcomes(dates, features).where(lake.forgotten().includes(col(Columns.ENTITY_ID)));
    Column isKnown = col(Columns.LABEL).isNotNull().and(col(Columns.AS_OF_DATE).isin(trusted));
    Map<LocalDate, Picks> known = pass.tally(theirs.where(isKnown), dates);
    Map<LocalDate, Picks> unknown =
        pass.tally(theirs.where(not(isKnown)).withColumn(Columns.LABEL, lit(0.0)), dates);
    Map<LocalDate, Stamps.ErasedPicks> sums = new TreeMap<>();
    dates.forEach(
        date -> sums.put(date, pass.erased.and(date, known.get(date), unknown.get(date))));
    return sums;
  }

  private Dataset<Row> withOutcomes(Set<LocalDate> dates, Dataset<Row> features) {
    Dataset<Row> picks = withValue(ledger.read(spark.get(), dates), dates, features);
    return withFirstDate(withContacts(withLabel(picks, dates), dates), dates);
  }

  private Map<LocalDate, Picks> tally(Dataset<Row> rows, Set<LocalDate> dates) {
    Column label = col(Columns.LABEL);
    Column value = when(label.isNotNull(), col(VALUE));
    Column lost = col(VALUE).multiply(label);
    List<Row> sums =
        rows.groupBy(Columns.AS_OF_DATE, LakeColumns.GROUP, DAYS_LATER)
            .agg(
                count(lit(1)).as("picked"),
                count(label).as("customers"),
                count_if(label.gt(0)).as("churned"),
                sum(when(label.isNotNull(), col(Model.PREDICTION))).as("predicted"),
                sum(lost).as("lost"),
                sum(lost.multiply(lost)).as("squares"),
                count_if(label.isNotNull().and(col(FIRST_PICKED).equalTo(col(Columns.AS_OF_DATE))))
                    .as("first"),
                sum(value).as("worth"),
                sum(value.multiply(value)).as("worth_squares"))
            .collectAsList();
    Map<LocalDate, List<Row>> byDate =
        sums.stream().collect(Collectors.groupingBy(row -> row.getLocalDate(0)));
    Map<LocalDate, Picks> counted = new TreeMap<>();
    for (LocalDate date : dates) {
      List<Row> own = byDate.getOrDefault(date, List.of());
      counted.put(
          date, new Picks(tally(own, Group.CONTACT, date), tally(own, Group.CONTROL, date)));
    }
    return counted;
  }

  private boolean isLabelled(LocalDate date) {
    return labels.stamps().containsKey(date.toString());
  }

  /** Adds the first date on which the customer was in the same group. */
  private Dataset<Row> withFirstDate(Dataset<Row> picks, Set<LocalDate> dates) {
    Set<LocalDate> earlier = new TreeSet<>();
    dates.stream()
        .filter(this::isLabelled)
        .forEach(date -> earlier.addAll(countedWith(date).headSet(date, true)));
    String controlled = "controlled";
    Column hasControls = col(LakeColumns.CONTROL_SHARE).gt(0);
    Dataset<Row> firsts =
        ledger
            .read(spark.get(), earlier)
            .groupBy(col(Columns.ENTITY_ID), col(LakeColumns.GROUP), hasControls.as(controlled))
            .agg(min(Columns.AS_OF_DATE).as(FIRST_PICKED));
    return picks
        .withColumn(controlled, hasControls)
        .join(firsts, new String[] {Columns.ENTITY_ID, LakeColumns.GROUP, controlled}, "left");
  }

  private Dataset<Row> withLabel(Dataset<Row> picks, Set<LocalDate> dates) {
    return labels.rows() == 0
        ? picks.withColumn(Columns.LABEL, lit(null).cast("double"))
        : picks.join(labels.readOn(spark.get(), dates), Columns.idAndDate(), "left");
  }

  private Dataset<Row> withContacts(Dataset<Row> picks, Set<LocalDate> dates) {
    List<String> days = dates.stream().flatMap(this::sentAfter).distinct().toList();
    if (days.isEmpty()) {
      return picks.withColumn(DAYS_LATER, lit(null).cast("int"));
    }
    Dataset<Row> contacts =
        sent.read(spark.get(), days)
            .groupBy(col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID))
            .agg(collect_set(col(LakeColumns.SLICE).cast("date")).as(DAYS_LATER));
    Column later = transform(col(DAYS_LATER), day -> datediff(day, col(Columns.AS_OF_DATE)));
    return picks
        .join(contacts, Columns.ENTITY_ID, "left")
        .withColumn(DAYS_LATER, array_min(filter(later, count -> count.between(0, daysToReach()))));
  }

  /** The value that the ledger has recorded, or else the one that the features now give. */
  private Dataset<Row> withValue(Dataset<Row> picks, Set<LocalDate> dates, Dataset<Row> features) {
    List<LocalDate> recorded = dates.stream().filter(ledger::hasTodaysValues).toList();
    Column kept =
        recorded.isEmpty()
            ? lit(null).cast("double")
            : when(col(Columns.AS_OF_DATE).isInCollection(recorded), col(VALUE));
    Optional<Dataset<Row>> values = PickValues.of(features, pipeline);
    if (recorded.size() == dates.size() || values.isEmpty()) {
      return picks.withColumn(VALUE, kept);
    }
    String now = "value_now";
    // Whoever has left the cohort has no features, and counts as an average pick.
    Column usual = avg(now).over(Window.partitionBy(Columns.AS_OF_DATE));
    return picks
        .join(values.get().withColumnRenamed(VALUE, now), Columns.idAndDate(), "left")
        .withColumn(VALUE, coalesce(kept, col(now), usual));
  }

  private Stream<String> sentAfter(LocalDate date) {
    if (sent == null) {
      return Stream.empty();
    }
    String last = date.plusDays(daysToReach()).toString();
    return sent.stamps().subMap(date.toString(), true, last, true).keySet().stream();
  }

  // A later contact may be for the customer's next pick, or too late for this one's label.
  private int daysToReach() {
    int horizon = pipeline.window().days();
    return Math.max(1, Math.min(horizon, pipeline.campaign().restDays(horizon) - 1));
  }

  private Tally tally(List<Row> sums, Group group, LocalDate date) {
    List<Row> own = sums.stream().filter(row -> row.getString(1).equals(group.word())).toList();
    Map<Integer, Long> reached = new TreeMap<>();
    own.stream()
        .filter(row -> !row.isNullAt(2))
        .forEach(row -> reached.put(row.getInt(2), row.getAs("picked")));
    return new Tally(
        whole(own, "picked"),
        whole(own, "customers"),
        whole(own, "churned"),
        Objects.requireNonNullElse(total(own, "predicted"), 0.0),
        total(own, "lost"),
        total(own, "squares"),
        reached,
        isLabelled(date) ? whole(own, "first") : null,
        total(own, "worth"),
        total(own, "worth_squares"));
  }

  private static long whole(List<Row> rows, String column) {
    return rows.stream().mapToLong(row -> row.<Long>getAs(column)).sum();
  }

  /** Rounded, so that the order of the rows does not show. Null if every part is. */
  private static Double total(List<Row> rows, String column) {
    return rows.stream()
        .map(row -> row.<Double>getAs(column))
        .filter(Objects::nonNull)
        .reduce(Double::sum)
        .map(sum -> Precision.round(sum, DECIMALS))
        .orElse(null);
  }
}
