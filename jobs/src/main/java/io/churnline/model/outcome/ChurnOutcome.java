package io.churnline.model.outcome;

import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.ScoreCounts;
import org.apache.commons.math3.stat.StatUtils;

/**
 * @param threshold probabilities from this one up are flagged
 * @param budget if set, this many customers a day are flagged, whatever their probabilities
 * @param policy how the flags were chosen, in words
 */
public record ChurnOutcome(
    RawScale scale, Platt calibration, double threshold, Integer budget, String policy)
    implements Outcome {

  @Override
  public double predict(double raw) {
    return calibration.probability(scale.plain(raw));
  }

  @Override
  public ChurnMetrics measure(double[] raw, double[] labels) {
    ScoreCounts tally = ScoreCounts.of(predictAll(raw), labels);
    return ChurnMetrics.of(tally, tally.confusionAt(threshold));
  }

  /** Shifted so that these rows are expected to churn as often as they did. */
  public ChurnOutcome levelledTo(double[] raw, double[] labels) {
    Platt shifted = calibration.withMean(scale.plain(raw), StatUtils.mean(labels));
    return new ChurnOutcome(scale, shifted, threshold, budget, policy);
  }
}
