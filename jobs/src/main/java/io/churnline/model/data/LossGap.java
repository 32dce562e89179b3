package io.churnline.model.data;

import io.churnline.pipeline.spec.Metric;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Two sets of predictions for the same rows, and what chance can do to the gap between them.
 *
 * @param first the mean loss of the first: log loss, absolute error or squared error
 * @param standardError of the gain. A customer's rows are one piece of evidence
 */
public record LossGap(double first, double second, double standardError) {
  private static final double LEAST_PROBABILITY = 1e-15;

  /**
   * @param metric log loss, MAE, MSE or RMSE
   */
  public static LossGap of(Metric metric, double[] first, double[] second, List<Example> rows) {
    double[] weights = Example.weights(rows);
    double[] ofFirst = losses(metric, first, rows);
    double[] ofSecond = losses(metric, second, rows);
    double gain = Stats.mean(ofSecond, weights) - Stats.mean(ofFirst, weights);
    Map<Long, Double> byCustomer = new HashMap<>();
    double expected = 0;
    for (int i = 0; i < weights.length; i++) {
      byCustomer.merge(
          rows.get(i).customer(), weights[i] * (ofSecond[i] - ofFirst[i] - gain), Double::sum);
      if (metric == Metric.LOG_LOSS) {
        double risk = (first[i] + second[i]) / 2;
        expected +=
            weights[i] * risk * (1 - risk) * Math.pow(logOdds(first[i]) - logOdds(second[i]), 2);
      }
    }
    double seen = byCustomer.values().stream().mapToDouble(sum -> sum * sum).sum();
    // Where nobody happened to leave, the rows alone would make the lower risks look surely right.
    double error = Math.sqrt(Math.max(seen, expected)) / StatUtils.sum(weights);
    return new LossGap(Stats.mean(ofFirst, weights), Stats.mean(ofSecond, weights), error);
  }

  /** Above 0 where the first is the better. */
  public double gain() {
    return second - first;
  }

  public boolean firstLeadsBy(double standardErrors) {
    return gain() > standardErrors * standardError;
  }

  public boolean secondLeadsBy(double standardErrors) {
    return -gain() > standardErrors * standardError;
  }

  private static double[] losses(Metric metric, double[] predictions, List<Example> rows) {
    double[] losses = new double[predictions.length];
    for (int i = 0; i < losses.length; i++) {
      double error = Math.abs(predictions[i] - rows.get(i).label());
      losses[i] =
          switch (metric) {
            case LOG_LOSS -> -log(1 - error);
            case MAE -> error;
            case MSE, RMSE -> error * error;
            default -> throw new IllegalArgumentException(metric.key() + " is no mean over rows");
          };
    }
    return losses;
  }

  private static double logOdds(double risk) {
    return log(risk) - log(1 - risk);
  }

  private static double log(double probability) {
    return Math.log(Math.max(LEAST_PROBABILITY, probability));
  }
}
