package io.churnline.model.metrics;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.churnline.pipeline.spec.Metric;

/** How good some predictions were. A figure that is undefined for the rows is NaN. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = ChurnMetrics.class, name = "churn"),
  @JsonSubTypes.Type(value = AmountMetrics.class, name = "amount")
})
public sealed interface Metrics permits ChurnMetrics, AmountMetrics {
  long rows();

  double value(Metric metric);

  /** Every figure, in a few lines for the terminal. */
  String describe();

  /** The same figures, where each customer has this many rows: those are no new evidence. */
  default Metrics withRepeats(double rowsPerCustomer) {
    return this;
  }

  /** The metric turned so that lower is better, and undefined is worst. */
  default double loss(Metric metric) {
    double value = value(metric);
    if (Double.isNaN(value)) {
      return Double.POSITIVE_INFINITY;
    }
    return metric.lowerIsBetter() ? value : -value;
  }
}
