package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.Validation;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.outcome.SimpleRule;
import java.util.List;

/** What one gets without a model, measured on the same rows as the candidates. */
public record Baseline(String name, Metrics training, Metrics validation) {
  static Baseline of(SimpleRule rule, Validation split) {
    List<Example> known = split.someTrainingRows();
    List<Example> judged = split.rows();
    return new Baseline(
        rule.name(),
        rule.measure(known).withRepeats(Example.repeats(known)),
        rule.validate(judged).withRepeats(Example.repeats(judged)));
  }
}
