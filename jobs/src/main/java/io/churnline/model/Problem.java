package io.churnline.model;

import io.churnline.model.data.AmountLabels;
import io.churnline.model.data.ChurnLabels;
import io.churnline.model.data.Labels;
import io.churnline.model.data.Sample;
import io.churnline.model.outcome.AmountTask;
import io.churnline.model.outcome.ChurnTask;
import io.churnline.model.outcome.Task;
import io.churnline.model.search.Forecast;
import io.churnline.model.search.TimeAxis;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Metric;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The one place in which training asks what a pipeline predicts, and how its examples lie in time.
 */
public record Problem(Pipeline pipeline) {
  public Labels labels() {
    return switch (pipeline.target().prediction()) {
      case PROBABILITY -> new ChurnLabels();
      case AMOUNT -> new AmountLabels(pipeline.target().goal());
    };
  }

  Task task(Sample sample) {
    return switch (pipeline.target().prediction()) {
      case PROBABILITY -> new ChurnTask(pipeline, sample);
      case AMOUNT -> new AmountTask(pipeline, sample);
    };
  }

  Evaluation evaluate(Dataset<Row> scores) {
    return switch (pipeline.target().prediction()) {
      case PROBABILITY -> new Evaluation(Evaluation.churn(scores), Metric.ROC_AUC);
      case AMOUNT -> new Evaluation(Evaluation.amounts(scores), labels().usualMetric());
    };
  }

  public TimeAxis timeAxis() {
    return switch (pipeline.target().timing()) {
      case NONE -> new TimeAxis.CustomerTable(pipeline, labels());
      case PAST -> new TimeAxis.Retrospect(pipeline, labels());
      case AHEAD -> new Forecast(pipeline, labels());
    };
  }
}
