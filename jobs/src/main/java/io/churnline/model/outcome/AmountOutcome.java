package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.Figures;
import java.util.Arrays;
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

  /** Scaled so that the predictions for these rows have this mean, where both are above 0. */
  public AmountOutcome levelledTo(double[] raw, double mean) {
    double predicted = StatUtils.mean(predictAll(raw));
    return mean > 0 && predicted > 0
        ? new AmountOutcome(scale, factor * mean / predicted, floor, ceiling, intervals)
        : this;
  }

  /** Where gains and losses cancel, the ratio of two totals near zero says nothing. */
  public static boolean cancel(double[] amounts) {
    return Math.abs(StatUtils.sum(amounts)) < Arrays.stream(amounts).map(Math::abs).sum() / 2;
  }

  AmountOutcome with(Intervals others) {
    return new AmountOutcome(scale, factor, floor, ceiling, others);
  }

  boolean covers(double prediction, double amount) {
    return low(prediction) <= amount && amount <= high(prediction);
  }

  public double low(double prediction) {
    return Math.max(floor, intervals.low(prediction));
  }

  public double high(double prediction) {
    return intervals.high(prediction);
  }

  @Override
  public String show(double prediction) {
    return Figures.of(prediction);
  }

  @Override
  public AmountMetrics measure(double[] raw, List<Example> rows) {
    double[] labels = Example.labels(rows);
    double[] predictions = predictAll(raw);
    long covered =
        IntStream.range(0, labels.length).filter(i -> covers(predictions[i], labels[i])).count();
    return AmountMetrics.of(predictions, labels, (double) covered / labels.length);
  }
}
