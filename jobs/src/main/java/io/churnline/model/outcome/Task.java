package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.data.Sample;
import io.churnline.model.learn.Candidate;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.AmountSpec.Goal;
import io.churnline.pipeline.spec.Metric;
import java.util.List;

/** All that differs between predicting churn and predicting an amount, during the search. */
public sealed interface Task permits ChurnTask, AmountTask {
  static Task of(Pipeline pipeline, Sample sample) {
    return switch (pipeline.target().prediction()) {
      case PROBABILITY -> new ChurnTask(pipeline, sample);
      case AMOUNT -> new AmountTask(pipeline, sample);
    };
  }

  /**
   * What candidates and contests are judged by, unless the pipeline says otherwise of the former.
   */
  static Metric usualMetric(Pipeline pipeline) {
    if (pipeline.predictsProbability()) {
      return Metric.LOG_LOSS;
    }
    return pipeline.target().goal() == Goal.MAE ? Metric.MAE : Metric.RMSE;
  }

  Metric usualMetric();

  RawScale scaleOf(Candidate candidate);

  /** Fixes calibration and flags, or correction and intervals, on validation rows. */
  Outcome fit(RawScale scale, double[] raw, List<Example> rows);

  /**
   * The outcome's figures on the rows that it was fitted to, with those that this flatters measured
   * anew.
   */
  Metrics unflattered(Outcome outcome, double[] raw, List<Example> rows);

  /** The usual metric after calibration, without the cost of all the others. */
  double quickLoss(RawScale scale, double[] raw, List<Example> rows);
}
