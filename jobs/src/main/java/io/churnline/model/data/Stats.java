package io.churnline.model.data;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/** Summaries of columns in which NaN stands for a missing value. */
public final class Stats {
  private Stats() {}

  /** The values that are present, lowest first. */
  public static double[] sorted(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int present = sorted.length;
    while (present > 0 && Double.isNaN(sorted[present - 1])) {
      present--;
    }
    return Arrays.copyOf(sorted, present);
  }

  /** The value at this share of the way through the sorted values; 0 if there are none. */
  public static double quantile(double[] sorted, double share) {
    return sorted.length == 0 ? 0 : sorted[(int) Math.round(share * (sorted.length - 1))];
  }

  public static double mean(double[] values, double[] weights) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += weights[i] * values[i];
    }
    return sum / StatUtils.sum(weights);
  }

  public static double median(double[] values) {
    return quantile(sorted(values), 0.5);
  }

  /** The standard deviation, or 1 where there is none, so that one can divide by it. */
  public static double spread(double[] values) {
    double deviation = Math.sqrt(StatUtils.populationVariance(values));
    return deviation > 0 ? deviation : 1;
  }

  /** The distinct values that cut the sorted values into at most this many equal bins. */
  public static double[] cuts(double[] sorted, int bins) {
    double[] cuts = new double[sorted.length == 0 ? 0 : bins - 1];
    Arrays.setAll(cuts, i -> quantile(sorted, (i + 1.0) / bins));
    return Arrays.stream(cuts).distinct().toArray();
  }

  /** Bin i holds the values above cut i - 1, up to and including cut i. */
  public static int bin(double[] cuts, double value) {
    int found = Arrays.binarySearch(cuts, value);
    return found >= 0 ? found : -found - 1;
  }

  /** Pearson's correlation over the pairs that are complete; 0 where it is undefined. */
  public static double correlation(double[] x, double[] y) {
    double n = 0;
    double meanX = 0;
    double meanY = 0;
    double xx = 0;
    double yy = 0;
    double xy = 0;
    for (int i = 0; i < x.length; i++) {
      if (!Double.isNaN(x[i]) && !Double.isNaN(y[i])) {
        n++;
        double dx = x[i] - meanX;
        double dy = y[i] - meanY;
        meanX += dx / n;
        meanY += dy / n;
        xx += dx * (x[i] - meanX);
        yy += dy * (y[i] - meanY);
        xy += dx * (y[i] - meanY);
      }
    }
    return xx > 0 && yy > 0 ? xy / Math.sqrt(xx * yy) : 0;
  }

  /** Each value's rank from 0 to 1, with ties sharing theirs. NaN stays NaN. */
  public static double[] ranks(double[] values) {
    double[] sorted = sorted(values);
    double[] shared = new double[sorted.length];
    int start = 0;
    for (int end = 1; end <= sorted.length; end++) {
      if (end == sorted.length || sorted[end] != sorted[start]) {
        Arrays.fill(shared, start, end, (start + end) / 2.0 / sorted.length);
        start = end;
      }
    }
    return Arrays.stream(values)
        .map(value -> Double.isNaN(value) ? value : shared[Arrays.binarySearch(sorted, value)])
        .toArray();
  }

  public static double[] filled(double[] values, double fill) {
    return Arrays.stream(values).map(value -> Double.isNaN(value) ? fill : value).toArray();
  }
}
