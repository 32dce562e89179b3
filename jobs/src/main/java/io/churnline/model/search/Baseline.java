package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.Validation;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.outcome.SimpleRule;

/** What one gets without a model, measured on the same rows as the candidates. */
public record Baseline(String name, Metrics training, Metrics validation) {
  static Baseline of(SimpleRule rule, Validation split) {
    return new Baseline(
        rule.name(),
        rule.training().withRepeats(Example.repeats(split.someTrainingRows())),
        rule.validation().withRepeats(Example.repeats(split.rows())));
  }
}
