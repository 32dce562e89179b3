package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.data.Labels;
import io.churnline.model.data.Validation;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.metrics.Curves;
import io.churnline.model.metrics.Metrics;
import java.util.List;

/** All that differs between predicting churn and predicting an amount, once the sample is drawn. */
public sealed interface Task permits ChurnTask, AmountTask {
  Labels labels();

  /** Tries what {@code models: auto} starts with. */
  void openSearch(Candidates candidates, Candidates.Round round);

  /** What a model has to beat. */
  SimpleRule simpleRule(Validation split);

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

  /** The charts of these predictions. */
  Curves curves(double[] predictions, List<Example> rows);

  /**
   * Sets the level of the final model's predictions. The search's own level will not do: it may
   * rest on a sample, and it absorbs a change between the fitted dates and the later ones, which
   * the final fit has seen and must not get twice.
   *
   * @param found what validation made of the same candidate
   * @param validationRaw the scores that it was made from
   */
  Outcome levelled(Outcome found, double[] validationRaw, Validation split, FinalModel model);
}
