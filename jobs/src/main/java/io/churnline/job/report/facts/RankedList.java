package io.churnline.job.report.facts;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.greatest;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.struct;

import io.churnline.job.campaign.Ledger;
import io.churnline.job.monitor.Bins;
import io.churnline.lake.table.LakeColumns;
import io.churnline.model.Model;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The date's published scores, summed up.
 *
 * @param survey of the rank, then of each feature, with the weights named here
 * @param top the highest ranks
 */
public record RankedList(Survey survey, List<Entry> top) {
  public static final int PREDICTED = 0;
  public static final int FLAGGED = 1;
  public static final int NEWLY_FLAGGED = 2;
  public static final int VALUE_AT_RISK = 3;

  private static final int MOST_LISTED = 500;
  private static final int MOST_BY_VALUE = 200;
  private static final int RANK_STEPS = 200;
  private static final String SCORE = "_cl_score";
  private static final String BEFORE = "_cl_before";

  /**
   * One customer or claim. What does not apply is null.
   *
   * @param before the prediction of the previous run
   */
  public record Entry(
      long rank,
      String id,
      double prediction,
      Boolean flagged,
      Double low,
      Double high,
      Double before,
      Double value,
      List<String> reasons,
      Double effect,
      String group) {}

  /**
   * Two Spark actions. Empty if no one was scored.
   *
   * @param segments the features to sum by, with their bins
   */
  public static Optional<RankedList> of(
      ReportInputs inputs, ScoreScale scale, Map<FeatureInfo, Bins> segments, SparkSession spark) {
    long size = inputs.scores.rows(inputs.date().toString());
    if (size == 0) {
      return Optional.empty();
    }
    List<String> today = List.of(inputs.date().toString());
    // Packed, so that no feature's name can clash with a column of the scores.
    Dataset<Row> scores =
        packed(Ledger.withControlsFlagged(inputs.scores.read(spark, today)), SCORE);
    List<String> previous = inputs.previousRun().map(LocalDate::toString).stream().toList();
    Dataset<Row> before =
        packed(Ledger.withControlsFlagged(inputs.scores.read(spark, previous)), BEFORE);
    Dataset<Row> rows =
        scores
            .join(before, Columns.ENTITY_ID, "left")
            .join(inputs.features.read(spark, today), Columns.ENTITY_ID, "left");
    Optional<String> worth = inputs.valueFeature().map(FeatureInfo::name);
    Column value = worth.map(Columns::named).orElse(lit(null).cast("double"));
    Survey survey = survey(rows, size, segments, value, scale);
    return Optional.of(new RankedList(survey, top(rows, value, inputs, scale)));
  }

  /** Sums over some rows. The effect is 0 where no model predicts one. */
  public record Total(long rows, double predicted, double effect) {
    static final Total NONE = new Total(0, 0, 0);

    Total plus(Total more) {
      return new Total(rows + more.rows, predicted + more.predicted, effect + more.effect);
    }
  }

  /** From no rows to all, in equal steps down the list. */
  public List<Total> runningTotals() {
    List<Total> totals = new ArrayList<>(List.of(Total.NONE));
    for (Histogram.Band step : survey.spreads().get(0).bands()) {
      totals.add(
          totals.get(totals.size() - 1).plus(new Total(step.rows(), step.sum(PREDICTED), 0)));
    }
    return totals;
  }

  /** The features along which the predictions differ most come first. */
  public List<Histogram> segments() {
    return survey.byStrength(survey.spreads().subList(1, survey.spreads().size()));
  }

  public double total(int weight) {
    return survey.weight(weight).sum();
  }

  private static Dataset<Row> packed(Dataset<Row> scores, String name) {
    return scores.select(col(Columns.ENTITY_ID), struct(col("*")).as(name));
  }

  private static Column score(String field) {
    return col(SCORE).getField(field);
  }

  private static Survey survey(
      Dataset<Row> rows,
      long size,
      Map<FeatureInfo, Bins> segments,
      Column value,
      ScoreScale scale) {
    Map<FeatureInfo, Bins> bins = new LinkedHashMap<>();
    double[] steps =
        IntStream.range(1, RANK_STEPS)
            .mapToDouble(step -> Math.ceil((double) step * size / RANK_STEPS))
            .distinct()
            .toArray();
    bins.put(new FeatureInfo(SCORE, Model.RANK, false), Bins.ofNumbers(steps));
    bins.putAll(segments);
    List<Column> columns = new ArrayList<>(List.of(score(Model.RANK)));
    segments.keySet().forEach(feature -> columns.add(Columns.named(feature.name())));
    columns.add(score(Model.PREDICTION));
    if (scale.flags()) {
      Column wasFlagged = coalesce(col(BEFORE).getField(Model.FLAGGED), lit(false));
      columns.add(score(Model.FLAGGED).cast("double"));
      columns.add(score(Model.FLAGGED).and(not(wasFlagged)).cast("double"));
      columns.add(score(Model.PREDICTION).multiply(greatest(value, lit(0.0))));
    }
    return Survey.of(rows.select(columns.toArray(Column[]::new)), bins);
  }

  private static List<Entry> top(
      Dataset<Row> rows, Column value, ReportInputs inputs, ScoreScale scale) {
    Dataset<Row> listed = rows.where(score(Model.RANK).leq(MOST_LISTED));
    if (scale.flags() && inputs.valueFeature().isPresent()) {
      // Sorted by value at risk, the list must begin with the largest of all, whatever their rank.
      listed =
          listed.union(
              rows.orderBy(
                      score(Model.PREDICTION).multiply(value).desc_nulls_last(), score(Model.RANK))
                  .limit(MOST_BY_VALUE)
                  .where(score(Model.RANK).gt(MOST_LISTED)));
    }
    return listed
        .select(col(SCORE), col(BEFORE).getField(Model.PREDICTION), value)
        .collectAsList()
        .stream()
        .map(row -> entry(row.getStruct(0), row.getAs(1), row.getAs(2)))
        .filter(entry -> !inputs.forgotten().includes(entry.id()))
        .sorted(Comparator.comparingLong(Entry::rank))
        .toList();
  }

  private static Entry entry(Row score, Double before, Double value) {
    return new Entry(
        score.<Long>getAs(Model.RANK),
        score.getAs(Columns.ENTITY_ID),
        score.<Double>getAs(Model.PREDICTION),
        optional(score, Model.FLAGGED, Boolean.class),
        optional(score, Model.LOW, Double.class),
        optional(score, Model.HIGH, Double.class),
        before,
        value,
        Model.REASONS.stream().map(score::<String>getAs).filter(Objects::nonNull).toList(),
        optional(score, Model.EFFECT, Double.class),
        optional(score, LakeColumns.GROUP, String.class));
  }

  private static <T> T optional(Row score, String column, Class<T> type) {
    return List.of(score.schema().fieldNames()).contains(column)
        ? type.cast(score.getAs(column))
        : null;
  }
}
