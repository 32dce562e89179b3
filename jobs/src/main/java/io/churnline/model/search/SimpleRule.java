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
import io.churnline.pipeline.spec.AmountSpec.Goal;
import io.churnline.support.Words;
import java.util.Arrays;
import java.util.List;

/** How one would predict without a model. Its figures are the {@link Baseline}. */
public interface SimpleRule {
  String name();

  double[] predict(List<Example> rows);

  default Metrics measure(List<Example> rows) {
    return AmountMetrics.of(predict(rows), Example.labels(rows), null);
  }

  /** As {@link #measure}, for the validation rows, to which the rule may have been fitted. */
  default Metrics validate(List<Example> rows) {
    return measure(rows);
  }

  static SimpleRule of(Pipeline pipeline, Sample sample, Task task, Validation split) {
    List<Example> known = split.folds().get(0).training();
    if (pipeline.predictsProbability()) {
      int recency = number(sample, Sample.RECENCY);
      return recency < 0
          ? new Constant("the majority", Example.meanLabel(known), true)
          : Recency.fit(task, sample, recency, split.rows());
    }
    int days = pipeline.window().days();
    int spent = pipeline.forecasts() ? number(sample, "spend_sum_" + days + "d") : -1;
    if (spent >= 0) {
      return new Repeat("the spend of the last " + Words.counted(days, "day"), spent);
    }
    return pipeline.target().goal() == Goal.MEAN
        ? new Constant("the mean", Example.meanLabel(known), false)
        : new Constant("the median", Stats.median(Example.labels(known)), false);
  }

  private static int number(Sample sample, String feature) {
    int input = sample.inputs().indexOf(feature);
    return input < 0 || sample.inputs().get(input).info().categorical() ? -1 : input;
  }

  /** The same for everyone. */
  record Constant(String name, double prediction, boolean churn) implements SimpleRule {
    @Override
    public double[] predict(List<Example> rows) {
      return rows.stream().mapToDouble(row -> prediction).toArray();
    }

    @Override
    public Metrics measure(List<Example> rows) {
      if (!churn) {
        return SimpleRule.super.measure(rows);
      }
      ScoreCounts tally =
          ScoreCounts.of(predict(rows), Example.labels(rows), Example.weights(rows));
      return ChurnMetrics.of(tally, tally.confusionAt(0.5));
    }
  }

  /** Each customer will spend what they did in the last horizon. */
  record Repeat(String name, int input) implements SimpleRule {
    @Override
    public double[] predict(List<Example> rows) {
      return Stats.filled(Example.column(rows, input), 0);
    }
  }

  /** The longer the silence, the higher the risk. */
  record Recency(Task task, int input, double fill, Outcome outcome) implements SimpleRule {
    static Recency fit(Task task, Sample sample, int input, List<Example> rows) {
      double fill = Stats.median(Example.column(sample.rows(), input));
      return new Recency(
          task, input, fill, task.fit(RawScale.MARGIN, logDays(rows, input, fill), rows));
    }

    @Override
    public String name() {
      return "recency alone";
    }

    @Override
    public double[] predict(List<Example> rows) {
      return outcome.predictAll(logDays(rows, input, fill));
    }

    @Override
    public Metrics measure(List<Example> rows) {
      return outcome.measure(logDays(rows, input, fill), rows);
    }

    @Override
    public Metrics validate(List<Example> rows) {
      return task.unflattered(outcome, logDays(rows, input, fill), rows);
    }

    private static double[] logDays(List<Example> rows, int input, double fill) {
      return Arrays.stream(Stats.filled(Example.column(rows, input), fill))
          .map(days -> Math.log1p(Math.max(0, days)))
          .toArray();
    }
  }
}
