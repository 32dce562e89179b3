package io.churnline.model.metrics;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;

/** Whether a difference is more than chance, which would show one somewhere 1 time in 20. */
public final class Significance {
  private static final double FALSE_ALARMS = 0.05;
  private static final int DAYS_A_YEAR = 365;
  // This far into its tail, G on small counts passes its limit more often than chi-squared says.
  private static final int SMALL_COUNTS = 2;

  private final double tail;
  private final Map<Integer, Double> limits = new ConcurrentHashMap<>();
  // What a squared z, or a G statistic, must pass.
  private final double limit;

  /**
   * @param comparisons how many are made, since each is another try (Bonferroni)
   */
  public Significance(long comparisons) {
    this.tail = FALSE_ALARMS / Math.max(1, comparisons);
    this.limit = limit(1);
  }

  /** For comparisons that are made every day: chance shows a difference in 1 year of 20. */
  public static Significance daily(long comparisons) {
    return new Significance(SMALL_COUNTS * DAYS_A_YEAR * comparisons);
  }

  /** What a G statistic with these degrees of freedom must pass. */
  public double limit(int degrees) {
    return limits.computeIfAbsent(
        degrees,
        key -> new ChiSquaredDistribution(null, key).inverseCumulativeProbability(1 - tail));
  }

  /** A part's rate against that of the rest. The G-test holds up where hits are rare. */
  public boolean ratesDiffer(double hits, long rows, double allHits, long allRows) {
    double rate = allHits / allRows;
    return rows < allRows
        && surprise(hits, rows, rate) + surprise(allHits - hits, allRows - rows, rate) > limit;
  }

  /**
   * A count against the one that was expected.
   *
   * @param variance what the count would have if the expectation were right
   */
  public boolean countDiffers(double hits, double expected, long rows, double variance) {
    double rate = expected / rows;
    return surprise(hits, rows, rate) * expected * (1 - rate) > limit * variance;
  }

  public boolean exceeds(double difference, double variance) {
    return difference * difference > limit * variance;
  }

  /** One cell's part of a G statistic. */
  public static double term(double seen, double expected) {
    return seen > 0 && expected > 0 ? 2 * seen * StrictMath.log(seen / expected) : 0;
  }

  private static double surprise(double hits, long rows, double rate) {
    return term(hits, rows * rate) + term(rows - hits, rows * (1 - rate));
  }
}
