package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Stats;
import io.churnline.model.metrics.Metrics;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;

/** How one would predict without a model. Its figures are the baseline. */
public interface SimpleRule {
  String name();

  double[] predict(List<Example> rows);

  Metrics measure(List<Example> rows);

  /** As {@link #measure}, for the validation rows, to which the rule may have been fitted. */
  default Metrics validate(List<Example> rows) {
    return measure(rows);
  }

  /**
   * The same for everyone.
   *
   * @param figures of these predictions for these rows
   */
  record Constant(
      String name, double prediction, BiFunction<double[], List<Example>, Metrics> figures)
      implements SimpleRule {
    @Override
    public double[] predict(List<Example> rows) {
      return rows.stream().mapToDouble(row -> prediction).toArray();
    }

    @Override
    public Metrics measure(List<Example> rows) {
      return figures.apply(predict(rows), rows);
    }
  }

  /** Each customer will spend what they did in the last horizon. */
  record Repeat(String name, int input) implements SimpleRule {
    @Override
    public double[] predict(List<Example> rows) {
      return Stats.filled(Example.column(rows, input), 0);
    }

    @Override
    public Metrics measure(List<Example> rows) {
      return AmountTask.errors(predict(rows), rows);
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
