package io.churnline.model.data;

import io.churnline.pipeline.spec.Metric;
import java.util.List;
import java.util.Optional;

/** What the kind of label asks of the examples, before any model is fitted. */
public sealed interface Labels permits ChurnLabels, AmountLabels {
  /**
   * What candidates and contests are judged by, unless the pipeline says otherwise of the former.
   */
  Metric usualMetric();

  /** The share of a thinned table that rare labels may fill. 0 thins all rows alike. */
  double roomForRare();

  /** Refuses what the counts alone rule out, before a sample is drawn. */
  default void requireBothOutcomes(ExampleTable.Size size) throws NothingToLearnException {}

  default void requireVariety(Sample sample) throws NothingToLearnException {}

  /**
   * @param split its name, such as "5 folds"
   */
  void requireEnough(List<Example> rows, int folds, String split) throws NothingToLearnException;

  /** Whether these rows will do for one side of a split over time. */
  boolean areEnough(List<Example> rows);

  /** The share of these rows that has enough rare labels to judge by. */
  double shareToJudgeBy(List<Example> rows);

  /** A warning, if the sample has left out rare labels that validation lacks. */
  Optional<String> tooThin(Sample sample, List<Example> validated);

  Screening.Yardstick yardstick();

  /** Whether totals that still grow with the age of the log would put predictions too high. */
  boolean misledByRunningTotals();
}
