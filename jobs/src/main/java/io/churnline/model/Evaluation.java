package io.churnline.model;

import static org.apache.spark.sql.functions.abs;
import static org.apache.spark.sql.functions.avg;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.greatest;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.log;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.rint;
import static org.apache.spark.sql.functions.var_pop;

import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.Metric;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * How scores compare with what really happened, in the same metrics as a model's validation.
 *
 * @param judgedBy the metric behind {@link #quality}
 */
public record Evaluation(Metrics metrics, Metric judgedBy) {
  // Probabilities whose log odds agree to four decimals count as tied, which bounds what the
  // driver receives however many rows there are.
  private static final double STEPS_PER_LOG_ODDS = 1e4;
  private static final double LEAST_PROBABILITY = 1e-12;

  /**
   * One Spark action. Rows without a label are passed over.
   *
   * @param scoresWithLabel the prediction and the label; flags and intervals are measured if there
   */
  public static Evaluation of(Dataset<Row> scoresWithLabel, Pipeline pipeline) {
    Dataset<Row> rows =
        scoresWithLabel.filter(finite(col(Columns.LABEL)).and(finite(col(Model.PREDICTION))));
    return new Problem(pipeline).evaluate(rows);
  }

  public long rows() {
    return metrics.rows();
  }

  /** Higher is better: ROC AUC, or the negated error of amounts. NaN when undefined. */
  public double quality() {
    double value = metrics.value(judgedBy);
    return judgedBy.lowerIsBetter() ? -value : value;
  }

  public String describe() {
    return metrics.describe();
  }

  static ChurnMetrics churn(Dataset<Row> rows) {
    boolean hasFlags = Columns.has(rows, Model.FLAGGED);
    Column flagged = hasFlags ? col(Model.FLAGGED) : lit(false);
    Column churned = col(Columns.LABEL).gt(0);
    Column probability = col(Model.PREDICTION);
    Column logOdds =
        log(greatest(probability, lit(LEAST_PROBABILITY)))
            .minus(log(greatest(lit(1).minus(probability), lit(LEAST_PROBABILITY))));
    List<Row> steps =
        rows.groupBy(rint(logOdds.multiply(STEPS_PER_LOG_ODDS)))
            .agg(
                max(probability),
                count_if(churned),
                count_if(not(churned)),
                count_if(churned.and(flagged)),
                count_if(not(churned).and(flagged)))
            .collectAsList();
    List<ScoreCounts.Step> ranked = new ArrayList<>();
    for (Row step : steps) {
      ranked.add(new ScoreCounts.Step(step.getDouble(1), step.getLong(2), step.getLong(3)));
    }
    ranked.sort(Comparator.comparingDouble(step -> -step.score()));
    ScoreCounts tally = new ScoreCounts(ranked);
    long found = steps.stream().mapToLong(step -> step.getLong(4)).sum();
    long bothered = steps.stream().mapToLong(step -> step.getLong(5)).sum();
    return ChurnMetrics.of(tally, hasFlags ? tally.confusionOf(found, bothered) : null);
  }

  static AmountMetrics amounts(Dataset<Row> rows) {
    boolean hasIntervals = Columns.has(rows, Model.LOW) && Columns.has(rows, Model.HIGH);
    Column amount = col(Columns.LABEL);
    Column error = col(Model.PREDICTION).minus(amount);
    Column covered = hasIntervals ? amount.between(col(Model.LOW), col(Model.HIGH)) : lit(false);
    Row sums =
        rows.agg(
                count(amount),
                avg(amount),
                var_pop(amount),
                avg(error),
                var_pop(error),
                avg(abs(error)),
                avg(covered.cast("double")))
            .collectAsList()
            .get(0);
    AmountMetrics.Moments moments =
        new AmountMetrics.Moments(
            sums.getLong(0),
            number(sums, 1),
            number(sums, 2),
            number(sums, 3),
            number(sums, 4),
            number(sums, 5));
    return AmountMetrics.of(moments, hasIntervals ? number(sums, 6) : null);
  }

  private static double number(Row row, int column) {
    return row.isNullAt(column) ? Double.NaN : row.getDouble(column);
  }

  private static Column finite(Column number) {
    return number.between(-Double.MAX_VALUE, Double.MAX_VALUE);
  }
}
