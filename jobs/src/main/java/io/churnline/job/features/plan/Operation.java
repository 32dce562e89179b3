package io.churnline.job.features.plan;

/** How a window of days is reduced to one value. */
public enum Operation {
  COUNT,
  SUM,
  MEAN,
  MIN,
  MAX,
  DISTINCT,
  LAST,
  DAYS_SINCE,
  DAYS_SINCE_FIRST,
  ACTIVE_DAYS,
  LONGEST_RUN,

  // The rest serve automatic features only.
  MEAN_GAP,
  LONGEST_GAP,
  GAP_SPREAD,
  /** The days of silence times the share of days on which the customer has come. */
  VISITS_MISSED,
  /** The chance that a customer with this rhythm and this silence has not left. */
  ALIVE,
  /** An attribute's value in its newest record. */
  CURRENT,
  /** Days since the date that the last value holds. */
  AGE,
  /** Asks the customer's periods, and no daily table. */
  PERIODS;

  /** Whether it looks at a value of each record, and not only at whether there are records. */
  public boolean takesValue() {
    return switch (this) {
      case SUM, MEAN, MIN, MAX, DISTINCT, LAST, CURRENT, AGE -> true;
      default -> false;
    };
  }
}
