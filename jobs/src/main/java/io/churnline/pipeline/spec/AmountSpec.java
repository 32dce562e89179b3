package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.Objects;

/**
 * An amount to predict, such as what a claim will cost.
 *
 * @param target the column that holds it
 * @param goal what the predictions should be right about
 * @param sum in place of a target, SQL for what each event adds to its customer's amount
 * @param horizon the amount for D is that sum over D+1 to D+horizon
 * @param source the log that is summed; by default the first
 */
public record AmountSpec(String target, Goal goal, String sum, Integer horizon, String source)
    implements Serializable {
  /** Amounts are skewed, so no one number is right about both. */
  public enum Goal {
    /** Each claim: the least mean absolute error. Such predictions sum to less than the total. */
    MAE,
    /** The total, for reserving. */
    MEAN
  }

  public AmountSpec {
    Settings.check(
        target != null || sum != null,
        "target",
        "is required: the column to predict. For future spend, set sum and horizon");
    Settings.check(
        target == null || (sum == null && horizon == null && source == null),
        "target",
        "is for a table, and does not go with sum, horizon or source");
    Settings.check(
        sum == null || horizon != null, "horizon", "is required: the number of days to sum over");
    Settings.between(horizon, 1, Settings.MOST_DAYS, "horizon");
    goal = Objects.requireNonNullElse(goal, sum == null ? Goal.MAE : Goal.MEAN);
  }
}
