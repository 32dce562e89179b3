package io.churnline.model.encode;

import io.churnline.model.data.Example;
import io.churnline.model.encode.Term.LevelMean;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/** Fits {@code LevelMean} terms, which let a category of any size be one column. */
final class LevelMeans {
  private static final double LEAST_PRIOR_ROWS = 5;
  private static final double MOST_PRIOR_ROWS = 500;

  private final List<Example> rows;
  private final double[] targets;
  private final double mean;
  private final double variance;
  private final double rowsPerCustomer;

  LevelMeans(List<Example> rows, double[] targets) {
    this.rows = rows;
    this.targets = targets;
    this.mean = StatUtils.mean(targets);
    this.variance = StatUtils.populationVariance(targets);
    this.rowsPerCustomer = (double) rows.size() / Example.customers(rows);
  }

  LevelMean fit(int input, int levels, boolean crossFitted) {
    int slots = LevelMean.slot(levels);
    double[][] sums = new double[LevelMean.GROUPS][slots];
    double[][] counts = new double[LevelMean.GROUPS][slots];
    for (int i = 0; i < targets.length; i++) {
      int group = LevelMean.group(rows.get(i).customer());
      int slot = LevelMean.slot(rows.get(i).values()[input]);
      sums[group][slot] += targets[i] - mean;
      counts[group][slot]++;
    }
    double prior = priorRows(without(sums, -1), without(counts, -1));
    double[][] withoutGroup = new double[LevelMean.GROUPS][];
    Arrays.setAll(withoutGroup, g -> shrunk(without(sums, g), without(counts, g), prior));
    double[] means = shrunk(without(sums, -1), without(counts, -1), prior);
    return new LevelMean(input, means, crossFitted ? withoutGroup : null);
  }

  /** Empirical Bayes: the less the levels differ beyond chance, the harder they are shrunk. */
  private double priorRows(double[] sums, double[] counts) {
    double between = 0;
    for (int slot = 0; slot < sums.length; slot++) {
      if (counts[slot] > 0) {
        between += sums[slot] * sums[slot] / counts[slot] - variance * rowsPerCustomer;
      }
    }
    double prior = between > 0 ? variance * targets.length / between : MOST_PRIOR_ROWS;
    return rowsPerCustomer * Math.max(LEAST_PRIOR_ROWS, Math.min(MOST_PRIOR_ROWS, prior));
  }

  private double[] shrunk(double[] sums, double[] counts, double prior) {
    double[] means = new double[sums.length];
    Arrays.setAll(means, slot -> mean + sums[slot] / (counts[slot] + prior));
    return means;
  }

  private static double[] without(double[][] byGroup, int leftOut) {
    double[] total = new double[byGroup[0].length];
    for (int group = 0; group < byGroup.length; group++) {
      for (int slot = 0; group != leftOut && slot < total.length; slot++) {
        total[slot] += byGroup[group][slot];
      }
    }
    return total;
  }
}
