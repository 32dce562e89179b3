package io.churnline.model.data;

import io.churnline.pipeline.spec.AmountSpec.Goal;
import io.churnline.pipeline.spec.Metric;
import java.util.List;
import java.util.Optional;

/** Each row has an amount, and none is more worth keeping than another. */
public record AmountLabels(Goal goal) implements Labels {
  private static final int LEAST_FOR_FOLDS = 20;
  private static final int LEAST_WITH_AN_AMOUNT = 5;

  @Override
  public Metric usualMetric() {
    return goal == Goal.MAE ? Metric.MAE : Metric.RMSE;
  }

  @Override
  public double roomForRare() {
    return 0;
  }

  @Override
  public void requireVariety(Sample sample) throws NothingToLearnException {
    if (sample.rows().stream().mapToDouble(Example::label).distinct().limit(2).count() < 2) {
      throw new NothingToLearnException("every amount is the same, so there is nothing to predict");
    }
  }

  @Override
  public void requireEnough(List<Example> rows, int folds, String split)
      throws NothingToLearnException {
    Validation.require(rows, Math.max(folds, LEAST_FOR_FOLDS), "rows", split);
  }

  @Override
  public boolean areEnough(List<Example> rows) {
    // Steady customers may have no amount of 0 at all.
    return Example.customers(Validation.where(rows, row -> row.label() != 0))
            >= LEAST_WITH_AN_AMOUNT
        && Example.customers(rows) >= 2 * LEAST_WITH_AN_AMOUNT;
  }

  @Override
  public double shareToJudgeBy(List<Example> rows) {
    return 0;
  }

  @Override
  public Optional<String> tooThin(Sample sample, List<Example> validated) {
    return Optional.empty();
  }

  @Override
  public Screening.Yardstick yardstick() {
    return Screening.Yardstick.RANK_CORRELATION;
  }

  @Override
  public boolean misledByRunningTotals() {
    return true;
  }
}
