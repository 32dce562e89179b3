package io.churnline.job.features.label;

import io.churnline.job.features.plan.Labeller;
import io.churnline.pipeline.target.Target;

/** The one place that asks which target a pipeline has. */
public final class Labellers {
  private Labellers() {}

  /** A customer table needs none: its label is a column. */
  public static Labeller of(Target target) {
    if (target instanceof Target.InactivityChurn
        || target instanceof Target.EventChurn
        || target instanceof Target.PastChurn) {
      return new PresenceLabeller(target);
    }
    if (target instanceof Target.SubscriptionChurn churn) {
      return new SubscriptionLabeller(churn);
    }
    if (target instanceof Target.FutureSpend spend) {
      return new SumLabeller(spend);
    }
    throw new IllegalArgumentException(target + " has no labeller");
  }
}
