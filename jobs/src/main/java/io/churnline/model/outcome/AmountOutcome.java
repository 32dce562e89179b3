package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.metrics.AmountMetrics;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * @param factor corrects the bias that a transform leaves
 * @param floor no prediction is lower
 * @param ceiling no prediction is higher, however far a model extrapolates
 */
public record AmountOutcome(
    RawScale scale, double factor, double floor, double ceiling, Intervals intervals)
    implements Outcome {

  @Override
  public double predict(double raw) {
    return Math.max(floor, Math.min(ceiling, factor * scale.plain(raw)));
  }

  /** Scaled so that the predictions for these rows add up to this total, where both are above 0. */
  public AmountOutcome levelledTo(double[] raw, double total) {
    double predicted = StatUtils.sum(predictAll(raw));
    return total > 0 && predicted > 0
        ? new AmountOutcome(scale, factor * total / predicted, floor, ceiling, intervals)
        : this;
  }

  public double low(double prediction) {
    return Math.max(floor, intervals.low(prediction));
  }

  public double high(double prediction) {
    return intervals.high(prediction);
  }

  @Override
  public AmountMetrics measure(double[] raw, List<Example> rows) {
    double[] labels = Example.labels(rows);
    double[] predictions = predictAll(raw);
    long covered =
        IntStream.range(0, labels.length)
            .filter(i -> low(predictions[i]) <= labels[i] && labels[i] <= high(predictions[i]))
            .count();
    return AmountMetrics.of(predictions, labels, (double) covered / labels.length);
  }
}
