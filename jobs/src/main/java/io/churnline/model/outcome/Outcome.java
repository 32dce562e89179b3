package io.churnline.model.outcome;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.churnline.model.data.Example;
import io.churnline.model.metrics.Metrics;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** Turns raw scores into what a user gets. All of it is fixed on validation rows. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = ChurnOutcome.class, name = "churn"),
  @JsonSubTypes.Type(value = AmountOutcome.class, name = "amount")
})
public sealed interface Outcome extends Serializable permits ChurnOutcome, AmountOutcome {
  /** The probability of churn, or the amount. It never falls as the raw score rises. */
  double predict(double raw);

  String show(double prediction);

  Metrics measure(double[] raw, List<Example> rows);

  default double[] predictAll(double[] raw) {
    return Arrays.stream(raw).map(this::predict).toArray();
  }
}
