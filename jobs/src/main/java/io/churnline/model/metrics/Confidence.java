package io.churnline.model.metrics;

import io.churnline.model.metrics.ScoreCounts.Range;

/** The confidence intervals that more than one figure needs. */
public final class Confidence {
  /** How many standard errors lie on each side of a 95% interval. */
  public static final double Z_95 = 1.959964;

  private Confidence() {}

  /** Wilson's interval for a share of so many rows, which holds also where the share is small. */
  public static Range wilson(double share, double rows, double z) {
    double pull = z * z / rows;
    double margin = Math.sqrt(Math.max(0, pull * share * (1 - share)) + pull * pull / 4);
    return new Range(
        (share + pull / 2 - margin) / (1 + pull), (share + pull / 2 + margin) / (1 + pull));
  }
}
