package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.Objects;

/**
 * An amount to predict, such as what a claim will cost.
 *
 * @param target the column that holds it
 * @param goal what the predictions should be right about
 */
public record AmountSpec(String target, Goal goal) implements Serializable {
  /** Amounts are skewed, so no one number is right about both. */
  public enum Goal {
    /** Each claim: the least mean absolute error. Such predictions sum to less than the total. */
    MAE,
    /** The total, for reserving. */
    MEAN
  }

  public AmountSpec {
    Settings.check(target != null, "target", "is required");
    goal = Objects.requireNonNullElse(goal, Goal.MAE);
  }
}
