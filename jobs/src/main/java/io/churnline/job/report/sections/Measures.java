package io.churnline.job.report.sections;

import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Display;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.Metric;
import java.util.Map;

/** The name, meaning and written form of each metric. */
final class Measures {
  private static final Map<Metric, String> MEANINGS =
      Map.of(
          Metric.ROC_AUC, "chance that a leaver outranks a stayer",
          Metric.PRECISION, "share of the flagged who left",
          Metric.RECALL, "share of the leavers who were flagged",
          Metric.LIFT, "churn in the top tenth, over churn among all",
          Metric.MAE, "mean absolute error",
          Metric.RMSE, "root mean squared error",
          Metric.R2, "share of the variance explained");

  private Measures() {}

  static String title(Metric metric) {
    return switch (metric) {
      case ROC_AUC -> "AUC";
      case R2 -> "R²";
      case WEIGHTED_F1 -> "Weighted F1";
      case PR_AUC, F1, MAE, MSE, RMSE -> metric.name().replace('_', ' ');
      default -> Display.sentence(metric.key().replace('_', ' '));
    };
  }

  static Cell explained(Metric metric) {
    return Cell.text(title(metric)).with(MEANINGS.get(metric));
  }

  static String text(Metrics metrics, Metric metric) {
    double value = metrics.value(metric);
    return switch (metric) {
      case PRECISION, RECALL -> Display.percent(value);
      case LIFT -> Display.times(value);
      case MAE, MSE, RMSE, LOG_LOSS -> Display.number(value);
      default -> Display.score(value);
    };
  }

  static Cell cell(Metrics metrics, Metric metric) {
    return Cell.number(metrics.value(metric), text(metrics, metric));
  }

  /** The share of amounts inside their interval; NaN where there are no intervals. */
  static double coverage(Metrics metrics) {
    return metrics instanceof AmountMetrics amounts && amounts.coverage() != null
        ? amounts.coverage()
        : Double.NaN;
  }
}
