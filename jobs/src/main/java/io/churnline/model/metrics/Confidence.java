package io.churnline.model.metrics;

import io.churnline.model.metrics.ScoreCounts.Range;
import org.apache.commons.math3.distribution.BinomialDistribution;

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
        Math.max(0, (share + pull / 2 - margin) / (1 + pull)),
        Math.min(1, (share + pull / 2 + margin) / (1 + pull)));
  }

  /**
   * The range in which at least 95% of the shares of so many rows fall, where each row has this
   * chance. It is exact, since a normal one is too narrow where few hits are expected.
   */
  public static Range ofChance(double chance, double rows) {
    int trials = (int) Math.max(1, Math.round(rows));
    BinomialDistribution hits = new BinomialDistribution(null, trials, chance);
    return new Range(
        (double) hits.inverseCumulativeProbability(0.025) / trials,
        (double) hits.inverseCumulativeProbability(0.975) / trials);
  }

  /** One of Wilson's intervals, had its rows been fewer by this factor. */
  public static Range widened(Range range, double share, double repeats) {
    return new Range(
        widened(range.low(), share, repeats).low(), widened(range.high(), share, repeats).high());
  }

  private static Range widened(double end, double share, double repeats) {
    double rows = end * (1 - end) * Math.pow(Z_95 / (share - end), 2);
    return end <= 0 || end >= 1 ? new Range(end, end) : wilson(share, rows / repeats, Z_95);
  }

  /**
   * An AUC of this size is usually as exact as a share of so many rows (Hanley and McNeil's
   * variance, as Newcombe evened it). Unlike a measured variance, this does not shrink because a
   * few churners happen to be alike.
   */
  public static double rowsBehindAuc(double auc, long churners, long stayers) {
    double others = (churners + stayers) / 2.0 - 1;
    return (double) churners * stayers / (1 + others * ((1 - auc) / (2 - auc) + auc / (1 + auc)));
  }

  /** The variance of the estimate that a 95% interval is about. */
  public static double variance(Range range) {
    return Math.pow((range.high() - range.low()) / 2 / Z_95, 2);
  }
}
