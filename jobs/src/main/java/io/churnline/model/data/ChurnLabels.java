package io.churnline.model.data;

import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.util.List;
import java.util.Optional;

/** Each row has left or stayed, and those who left may be rare. */
public final class ChurnLabels implements Labels {
  private static final int LEAST_PER_CLASS = 5;
  private static final int CHURNERS_TO_VALIDATE_ON = 200;
  // More folds than it takes to judge on this many cost time and change no choice.
  private static final int ENOUGH_CHURNERS = 500;

  @Override
  public Metric usualMetric() {
    return Metric.LOG_LOSS;
  }

  @Override
  public double roomForRare() {
    return 0.5;
  }

  @Override
  public void requireBothOutcomes(ExampleTable.Size size) throws NothingToLearnException {
    String rows = Words.format("%,d examples", size.rows());
    if (size.positives() == 0) {
      throw new NothingToLearnException("there are no churners to learn from: none in " + rows);
    }
    if (size.positives() == size.rows()) {
      throw new NothingToLearnException(
          "there is nobody who stayed to learn from: all " + rows + " churned");
    }
  }

  @Override
  public void requireEnough(List<Example> rows, int folds, String split)
      throws NothingToLearnException {
    int least = Math.max(folds, LEAST_PER_CLASS);
    Validation.require(churners(rows), least, "churners", split);
    Validation.require(stayers(rows), least, "who stayed", split);
  }

  @Override
  public boolean areEnough(List<Example> rows) {
    return Example.customers(churners(rows)) >= LEAST_PER_CLASS
        && Example.customers(stayers(rows)) >= LEAST_PER_CLASS;
  }

  @Override
  public double shareToJudgeBy(List<Example> rows) {
    return (double) ENOUGH_CHURNERS / churners(rows).size();
  }

  /** The validation rows choose the model, its calibration and its threshold. */
  @Override
  public Optional<String> tooThin(Sample sample, List<Example> validated) {
    long drawn = churners(validated).size();
    double share = sample.drawn().ofChurners();
    if (drawn >= CHURNERS_TO_VALIDATE_ON || share > 0.5) {
      return Optional.empty();
    }
    return Optional.of(
        "The search sees only %s of the about %s churners that it could validate on. Raise train.search_rows."
            .formatted(Words.number(drawn), Words.rounded(drawn / share)));
  }

  @Override
  public Screening.Yardstick yardstick() {
    return Screening.Yardstick.AUC;
  }

  /** Churn models rank better with them, and on real logs their level is no worse. */
  @Override
  public boolean misledByRunningTotals() {
    return false;
  }

  private static List<Example> churners(List<Example> rows) {
    return Validation.where(rows, row -> row.label() > 0);
  }

  private static List<Example> stayers(List<Example> rows) {
    return Validation.where(rows, row -> row.label() <= 0);
  }
}
