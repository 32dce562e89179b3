package io.churnline.model.search;

import io.churnline.model.data.Validation;
import io.churnline.model.learn.Candidate;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.outcome.RawScale;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.Parameter;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A candidate or a blend of some, and how it did.
 *
 * @param stacked true when the second part is fitted to the errors of the first
 * @param validationRaw raw scores of the validation rows, each from a model that had not seen it
 * @param trainingRaw the first fold's raw scores for some of the rows that it was fitted on
 * @param flat true when the fit gives every row the same score
 */
@SuppressWarnings("ArrayRecordComponent")
public record Trial(
    List<Part> parts,
    boolean stacked,
    Validation split,
    RawScale scale,
    double[] validationRaw,
    double[] trainingRaw,
    Outcome outcome,
    Metrics validation,
    Metrics training,
    boolean flat) {

  /**
   * @param stoppedEarly true when the candidate's number of trees was found on the folds
   */
  public record Part(Candidate candidate, double weight, boolean stoppedEarly) {}

  /** The first of the best. A flat fit is never among them. */
  static Optional<Trial> best(List<Trial> trials, Metric metric) {
    return trials.stream()
        .filter(trial -> !trial.flat)
        .min(Comparator.comparingDouble(trial -> trial.validation.loss(metric)));
  }

  Candidate candidate() {
    return parts.get(0).candidate();
  }

  /** The candidate as it was before early stopping fixed its number of trees. */
  Candidate asked() {
    return parts.get(0).stoppedEarly() ? candidate().without(Parameter.TREES) : candidate();
  }
}
