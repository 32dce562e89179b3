package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.support.Words;
import java.util.List;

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
  public String show(double prediction) {
    return Words.percent(prediction);
  }

  @Override
  public ChurnMetrics measure(double[] raw, List<Example> rows) {
    return measure(predictAll(raw), threshold, rows);
  }

  static ChurnMetrics measure(double[] risks, double threshold, List<Example> rows) {
    ScoreCounts tally = Example.counts(risks, rows);
    return ChurnMetrics.of(tally, tally.confusionAt(threshold));
  }

  /** With the threshold that flags those whom the other outcome does. */
  ChurnOutcome flaggingAs(ChurnOutcome other) {
    double odds = Math.exp(calibration.intercept() - other.calibration.intercept());
    double at = other.threshold;
    return new ChurnOutcome(
        scale, calibration, at < 1 ? at * odds / (1 - at + at * odds) : at, budget, policy);
  }

  /** Shifted so that these rows are expected to churn as often as they did. */
  ChurnOutcome levelledTo(double[] raw, List<Example> rows) {
    Platt shifted =
        calibration.withMean(scale.plain(raw), Example.weights(rows), Example.meanLabel(rows));
    return new ChurnOutcome(scale, shifted, threshold, budget, policy);
  }
}
