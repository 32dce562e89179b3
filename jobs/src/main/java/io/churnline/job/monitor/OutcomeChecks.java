package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Confidence;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.metrics.Significance;
import io.churnline.pipeline.spec.Metric;
import java.util.Objects;

/**
 * Whether an outcome is further from what was promised than chance takes one that is read daily.
 */
final class OutcomeChecks {
  private static final Significance DAILY = Significance.daily(1);

  private OutcomeChecks() {}

  /** The realised AUC or mean error against the validation's. */
  static boolean qualityDiffers(Outcome outcome) {
    if (outcome.realised() instanceof ChurnMetrics churn) {
      ChurnMetrics promised = (ChurnMetrics) outcome.validation();
      double auc = promised.rocAuc();
      double rows =
          Confidence.rowsBehindAuc(auc, churn.churners(), churn.rows() - churn.churners());
      double usual = repeats(outcome) * auc * (1 - auc) / rows;
      return DAILY.exceeds(
          churn.rocAuc() - auc,
          Math.max(usual, Confidence.variance(churn.rocAucRange()))
              + Confidence.variance(promised.rocAucRange()));
    }
    return DAILY.exceeds(
        outcome.realised().value(Metric.MAE) - outcome.validation().value(Metric.MAE),
        varianceOfMae(outcome.realised()) + varianceOfMae(outcome.validation()));
  }

  /** The actual total against the predicted one. */
  static boolean totalDiffers(Outcome outcome) {
    long rows = outcome.realised().rows();
    if (outcome.realised() instanceof ChurnMetrics) {
      double variance =
          outcome.tenths().stream()
              .mapToDouble(tenth -> tenth.predicted() * (1 - tenth.predicted() / tenth.rows()))
              .sum();
      return DAILY.countDiffers(
          outcome.actual(), outcome.predicted(), rows, repeats(outcome) * variance);
    }
    // A date that happens to lack the rare large amounts has both a low total and small errors.
    double squaredError =
        Math.max(outcome.realised().value(Metric.MSE), outcome.validation().value(Metric.MSE));
    return DAILY.exceeds(outcome.actual() - outcome.predicted(), rows * squaredError);
  }

  private static double repeats(Outcome outcome) {
    return Objects.requireNonNullElse(outcome.repeats(), 1.0);
  }

  private static double varianceOfMae(Metrics metrics) {
    double mae = metrics.value(Metric.MAE);
    return (metrics.value(Metric.MSE) - mae * mae) / (metrics.rows() - 1);
  }
}
