package io.churnline.job.campaign;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;

import io.churnline.job.LakeView;
import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Model;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import java.time.LocalDate;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The {@code contacts} table at one moment, and the rules for adding to it. */
public final class Ledger {
  /** The columns that people act on. The table also has the model, the share and the value. */
  public static final StructType COLUMNS =
      new StructType()
          .add(Columns.ENTITY_ID, DataTypes.StringType)
          .add(Columns.AS_OF_DATE, DataTypes.DateType)
          .add(LakeColumns.GROUP, DataTypes.StringType)
          .add(Model.RANK, DataTypes.LongType)
          .add(Model.PREDICTION, DataTypes.DoubleType)
          .add(LakeColumns.REASONS, DataTypes.StringType);

  private final Pipeline pipeline;
  private final Snapshot<Stamps.Picked> table;
  private final NavigableSet<LocalDate> dates = new TreeSet<>();

  public Ledger(LakeView view) {
    this.pipeline = view.pipeline();
    this.table = view.of(view.lake().contacts());
    table.dates().forEach(dates::add);
  }

  public Snapshot<Stamps.Picked> table() {
    return table;
  }

  /** Those whose picks have been made. */
  public NavigableSet<LocalDate> dates() {
    return Collections.unmodifiableNavigableSet(dates);
  }

  public long picks(LocalDate date) {
    return table.rows(date.toString());
  }

  /** With those that have since been erased. */
  long picksMade(LocalDate date) {
    Stamps.ErasedPicks erased = stamp(date).erased();
    Picks gone = erased == null ? Tallies.NONE : Tallies.plus(erased.known(), erased.unknown());
    return picks(date) + gone.contact().picked() + gone.control().picked();
  }

  public Dataset<Row> read(SparkSession spark, Collection<LocalDate> days) {
    return table.exists()
        ? table.readOn(spark, days)
        : spark.createDataFrame(List.<Row>of(), COLUMNS);
  }

  /** The chance that each of this date's picks had of being left alone. */
  public double share(LocalDate date) {
    return stamp(date).control();
  }

  /** Whether this date has picks, and their ids are of the column that names customers today. */
  public boolean hasTodaysIds(LocalDate date) {
    return dates.contains(date) && isUnknownOr(stamp(date).id(), idColumn());
  }

  /** Whether churn meant the same when this date's picks were made. */
  public boolean hasTodaysChurn(LocalDate date) {
    return isUnknownOr(stamp(date).churn(), churn());
  }

  /** Whether this date's rows hold each pick's value, by today's measure of it. */
  public boolean hasTodaysValues(LocalDate date) {
    return PickValues.feature(pipeline)
        .filter(name -> name.equals(stamp(date).value()))
        .isPresent();
  }

  /**
   * For picks that are made now.
   *
   * @param valued whether the rows hold their values
   */
  public Stamps.Picked newStamp(String modelId, boolean valued) {
    return new Stamps.Picked(
        modelId,
        pipeline.campaign().control(),
        pipeline.publish().isEmpty() ? null : false,
        idColumn(),
        churn(),
        valued ? PickValues.feature(pipeline).orElseThrow() : null,
        null);
  }

  /** Null for a date without picks. */
  public Stamps.Picked stamp(LocalDate date) {
    return table.stamps().get(date.toString());
  }

  private String idColumn() {
    return pipeline.source(pipeline.customerSource()).id();
  }

  /** Fingerprint of what counts as churn today. */
  public String churn() {
    return Fingerprints.churn(pipeline);
  }

  private static boolean isUnknownOr(String recorded, String today) {
    return recorded == null || recorded.equalsIgnoreCase(today);
  }

  /** Whether this date has picks for its list to show. After a change to amounts, none has. */
  public boolean showsPicksOn(LocalDate date) {
    return dates.contains(date) && pipeline.target().prediction().flags();
  }

  /** Whether the campaign decides who is flagged on this date. */
  public boolean runsOn(LocalDate date) {
    return showsPicksOn(date)
        || (pipeline.campaign() != null && !date.isBefore(pipeline.campaign().start()));
  }

  /** Whether this date has no picks, and no later one has. */
  public boolean isOpenOn(LocalDate date) {
    return runsOn(date) && dates.ceiling(date) == null;
  }

  /** From now on this date's picks stay, since someone has been given them. */
  public void markDelivered(LocalDate date) {
    Stamps.Picked picks = stamp(date);
    if (picks != null && Boolean.FALSE.equals(picks.delivered())) {
      Change<Stamps.Picked> change = table.change("PUBLISH");
      change.restamp(date.toString(), picks.withDelivered(true));
      change.commit();
    }
  }

  /** Only for picks that nobody has seen. */
  public void drop(LocalDate date) {
    Change<Stamps.Picked> change = table.change("SCORE");
    change.dependsOnAllSlices();
    change.drop(date.toString());
    change.commit();
  }

  /** Flags the controls too, for the figures that judge who was picked. */
  public static Dataset<Row> withControlsFlagged(Dataset<Row> scores) {
    return flagging(scores, col(Model.FLAGGED).or(col(LakeColumns.GROUP).isNotNull()));
  }

  /** The stored scores of earlier releases flag them. */
  public static Dataset<Row> withoutControlsFlagged(Dataset<Row> scores) {
    return flagging(scores, col(Model.FLAGGED).and(not(Group.CONTROL.rows().eqNullSafe(true))));
  }

  private static Dataset<Row> flagging(Dataset<Row> scores, Column flagged) {
    return List.of(scores.columns()).containsAll(List.of(Model.FLAGGED, LakeColumns.GROUP))
        ? scores.withColumn(Model.FLAGGED, flagged)
        : scores;
  }

  /** With a rest of 30 days, a pick of March 1 rests to March 30 and may be picked on March 31. */
  public LocalDate oldestRestingOn(LocalDate date) {
    return date.minusDays(pipeline.campaign().restDays(pipeline.window().days()) - 1L);
  }

  /** The ids and dates of the earlier picks that keep a customer from being picked on this date. */
  public Dataset<Row> restingOn(SparkSession spark, LocalDate date) {
    return read(spark, dates.subSet(oldestRestingOn(date), true, date, false))
        .select(Columns.ENTITY_ID, Columns.AS_OF_DATE);
  }
}
