package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Stats;
import io.churnline.model.data.Validation;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.outcome.RawScale;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.Pipeline;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** What one gets without a model, measured on the same rows as the candidates. */
public record Baseline(String name, Metrics training, Metrics validation) {
  static Baseline of(Pipeline pipeline, Sample sample, Task task, Validation split) {
    double[] known = Example.labels(split.folds().get(0).training());
    if (!pipeline.predictsProbability()) {
      double median = Stats.median(known);
      return measured(
          "the median",
          split,
          rows -> AmountMetrics.of(always(median, rows), Example.labels(rows), null));
    }
    int recency = sample.inputs().indexOf(Sample.RECENCY);
    if (recency < 0 || sample.inputs().get(recency).info().categorical()) {
      double rate = Example.meanLabel(split.folds().get(0).training());
      return measured(
          "the majority",
          split,
          rows -> {
            ScoreCounts tally =
                ScoreCounts.of(always(rate, rows), Example.labels(rows), Example.weights(rows));
            return ChurnMetrics.of(tally, tally.confusionAt(0.5));
          });
    }
    double fill = Stats.median(Example.column(sample.rows(), recency));
    Function<List<Example>, double[]> logDays =
        rows ->
            Arrays.stream(Stats.filled(Example.column(rows, recency), fill))
                .map(days -> Math.log1p(Math.max(0, days)))
                .toArray();
    Outcome outcome = task.fit(RawScale.MARGIN, logDays.apply(split.rows()), split.rows());
    return measured("recency alone", split, rows -> outcome.measure(logDays.apply(rows), rows));
  }

  private static Baseline measured(
      String name, Validation split, Function<List<Example>, Metrics> measure) {
    Function<List<Example>, Metrics> on =
        rows -> measure.apply(rows).withRepeats(Example.repeats(rows));
    return new Baseline(name, on.apply(split.someTrainingRows()), on.apply(split.rows()));
  }

  private static double[] always(double prediction, List<Example> rows) {
    double[] predictions = new double[rows.size()];
    Arrays.fill(predictions, prediction);
    return predictions;
  }
}
