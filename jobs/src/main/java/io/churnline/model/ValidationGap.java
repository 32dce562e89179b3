package io.churnline.model;

import io.churnline.model.data.Example;
import io.churnline.model.data.LossGap;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Confidence;
import io.churnline.model.metrics.Figures;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Two models' own validation figures, for when no row has a prediction of both. They count as
 * measured on different customers, so on the very same ones a gap must be wider than it need be.
 */
public final class ValidationGap implements Evidence {
  private static final double LARGEST_LAG_IN_AUC = 0.02;
  // A sample that happens to lack the rare huge amounts takes itself for more exact than it is.
  private static final double ALLOWANCE_FOR_SKEW = 1.25;

  private final String figures;
  private final LossGap gap;
  private final double largestLag;

  private ValidationGap(String figures, LossGap gap, double largestLag) {
    this.figures = figures;
    this.gap = gap;
    this.largestLag = largestLag;
  }

  /**
   * Empty if a figure is undefined.
   *
   * @param metric what a contest would go by
   * @param validated the predictions behind the newer figures
   */
  public static Optional<ValidationGap> of(
      Metric metric, Metrics newer, Validated validated, Metrics older) {
    ValidationGap found =
        newer instanceof AmountMetrics amounts
            ? ofAmounts(metric, amounts, validated, (AmountMetrics) older)
            : ofChurn((ChurnMetrics) newer, (ChurnMetrics) older);
    return Optional.of(found)
        .filter(any -> Double.isFinite(found.gap.gain() + found.gap.standardError()));
  }

  // Not by log loss, which moves with the churn rate of the weeks that it was measured on.
  private static ValidationGap ofChurn(ChurnMetrics newer, ChurnMetrics older) {
    double variance =
        Confidence.variance(newer.rocAucRange()) + Confidence.variance(older.rocAucRange());
    return new ValidationGap(
        Words.format("AUC %.3f against %.3f", newer.rocAuc(), older.rocAuc()),
        new LossGap(1 - newer.rocAuc(), 1 - older.rocAuc(), Math.sqrt(variance)),
        LARGEST_LAG_IN_AUC);
  }

  private static ValidationGap ofAmounts(
      Metric metric, AmountMetrics newer, Validated validated, AmountMetrics older) {
    // No interval is stored. If the two are equally good, their errors also vary alike.
    double ofBoth = Math.sqrt(1 + (double) newer.rows() / older.rows());
    if (metric == Metric.MAE) {
      double error = validated.standardError(row -> Math.abs(validated.error(row)));
      return new ValidationGap(
          "MAE %s against %s".formatted(Figures.of(newer.mae()), Figures.of(older.mae())),
          new LossGap(newer.mae(), older.mae(), error * ofBoth),
          Contest.LARGEST_LAG * older.mae());
    }
    // Not by RMSE: a few huge amounts move that far more than the share that is left unexplained.
    double[] amounts = Example.labels(validated.rows());
    double mean = StatUtils.mean(amounts);
    double unexplained = 1 - newer.r2();
    double error =
        validated.standardError(
                row ->
                    Math.pow(validated.error(row), 2)
                        - unexplained * Math.pow(amounts[row] - mean, 2))
            / StatUtils.populationVariance(amounts);
    return new ValidationGap(
        Words.format("R2 %.3f against %.3f", newer.r2(), older.r2()),
        new LossGap(unexplained, 1 - older.r2(), ALLOWANCE_FOR_SKEW * error * ofBoth),
        Contest.LARGEST_LAG * (1 - older.r2()));
  }

  @Override
  public boolean isWorse() {
    return gap.secondLeadsBy(Confidence.Z_95);
  }

  @Override
  public boolean comesClose() {
    return -gap.gain() <= largestLag;
  }

  @Override
  public String describe(String olderId) {
    return "%s for %s, each in its own validation: %s"
        .formatted(figures, olderId, Contest.verdict(gap));
  }
}
