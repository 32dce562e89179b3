package io.churnline.model.encode;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.encode.Term.LevelMean;
import java.util.Arrays;
import java.util.List;

/** Fits {@code LevelMean} terms, which let a category of any size be one column. */
public final class LevelMeans {
  private static final double LEAST_PRIOR_ROWS = 5;
  private static final double MOST_PRIOR_ROWS = 500;

  private final LevelSums all;
  private final double rowsPerCustomer;

  public LevelMeans(LevelSums all, long customers) {
    this.all = all;
    this.rowsPerCustomer = Math.max(1, (double) all.rows() / customers);
  }

  /**
   * Of the categories among these inputs.
   *
   * @param targets the rows' labels, on the scale that the model is fitted on
   */
  public static LevelMeans of(
      Inputs inputs, List<Integer> chosen, List<Example> rows, double[] targets) {
    LevelSums sums =
        new LevelSums(
            inputs,
            chosen.stream().filter(input -> inputs.get(input).info().categorical()).toList());
    for (int i = 0; i < targets.length; i++) {
      sums.add(rows.get(i), targets[i]);
    }
    return new LevelMeans(sums, Example.customers(rows));
  }

  LevelMean fit(int input, boolean crossFitted) {
    double prior = priorRows(all.deviations(input, -1), all.counts(input, -1));
    double[][] withoutGroup = new double[LevelMean.GROUPS][];
    Arrays.setAll(withoutGroup, group -> shrunk(input, group, prior));
    return new LevelMean(input, shrunk(input, -1, prior), crossFitted ? withoutGroup : null);
  }

  /** Empirical Bayes: the less the levels differ beyond chance, the harder they are shrunk. */
  private double priorRows(double[] sums, double[] counts) {
    double variance = all.variance();
    double between = 0;
    for (int slot = 0; slot < sums.length; slot++) {
      if (counts[slot] > 0) {
        between += sums[slot] * sums[slot] / counts[slot] - variance * rowsPerCustomer;
      }
    }
    double prior = between > 0 ? variance * all.rows() / between : MOST_PRIOR_ROWS;
    return rowsPerCustomer * Math.max(LEAST_PRIOR_ROWS, Math.min(MOST_PRIOR_ROWS, prior));
  }

  private double[] shrunk(int input, int leftOut, double prior) {
    double[] sums = all.deviations(input, leftOut);
    double[] counts = all.counts(input, leftOut);
    double[] means = new double[sums.length];
    Arrays.setAll(means, slot -> all.mean() + sums[slot] / (counts[slot] + prior));
    return means;
  }
}
