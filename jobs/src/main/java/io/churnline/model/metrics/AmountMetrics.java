package io.churnline.model.metrics;

import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * @param explainedVariance 1 - variance of the errors / variance of the amounts
 * @param totalRatio the predicted total over the true total
 * @param coverage the share of amounts inside their interval; null where there are no intervals
 */
public record AmountMetrics(
    long rows,
    double mae,
    double mse,
    double rmse,
    double r2,
    double explainedVariance,
    double totalRatio,
    Double coverage)
    implements Metrics {

  /** Means and population variances of the amounts and of the errors, predicted minus true. */
  public record Moments(
      long rows,
      double amountMean,
      double amountVariance,
      double errorMean,
      double errorVariance,
      double absoluteErrorMean) {}

  public static AmountMetrics of(Moments moments, Double coverage) {
    double mse = moments.errorVariance() + moments.errorMean() * moments.errorMean();
    double variance = moments.amountVariance() > 0 ? moments.amountVariance() : Double.NaN;
    return new AmountMetrics(
        moments.rows(),
        moments.absoluteErrorMean(),
        mse,
        Math.sqrt(mse),
        1 - mse / variance,
        1 - moments.errorVariance() / variance,
        moments.amountMean() == 0 ? Double.NaN : 1 + moments.errorMean() / moments.amountMean(),
        coverage);
  }

  public static AmountMetrics of(double[] predictions, double[] amounts, Double coverage) {
    double[] errors = MathArrays.ebeSubtract(predictions, amounts);
    return of(
        new Moments(
            amounts.length,
            StatUtils.mean(amounts),
            StatUtils.populationVariance(amounts),
            StatUtils.mean(errors),
            StatUtils.populationVariance(errors),
            StatUtils.mean(Arrays.stream(errors).map(Math::abs).toArray())),
        coverage);
  }

  public AmountMetrics withTotalRatio(double ratio) {
    return new AmountMetrics(rows, mae, mse, rmse, r2, explainedVariance, ratio, coverage);
  }

  @Override
  public double value(Metric metric) {
    return switch (metric) {
      case MAE -> mae;
      case MSE -> mse;
      case RMSE -> rmse;
      case R2 -> r2;
      default -> throw new IllegalArgumentException(metric.key() + " does not measure amounts");
    };
  }

  @Override
  public String describe() {
    if (rows == 0) {
      return "no rows to measure";
    }
    String errors =
        Words.format(
            """
            %,d rows: MAE %s, RMSE %s, MSE %s, R2 %.3f, explained variance %.3f
            predicted over true total %.3f\
            """,
            rows,
            Figures.of(mae),
            Figures.of(rmse),
            Figures.of(mse),
            r2,
            explainedVariance,
            totalRatio);
    return coverage == null
        ? errors
        : errors + Words.format("; the intervals cover %.1f%%", 100 * coverage);
  }
}
