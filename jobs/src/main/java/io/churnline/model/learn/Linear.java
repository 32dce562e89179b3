package io.churnline.model.learn;

import io.churnline.model.data.Stats;
import java.util.Arrays;

/**
 * A weighted sum.
 *
 * @param means each term's usual value, from which its contribution is measured
 * @param lossByIteration the optimiser's objective; empty where the fit is not iterative
 */
@SuppressWarnings("ArrayRecordComponent")
public record Linear(
    double[] coefficients, double intercept, double[] means, double[] lossByIteration)
    implements Predictor {

  @Override
  public double[] raw(float[][] rows) {
    return Arrays.stream(rows).mapToDouble(row -> intercept + dot(coefficients, row)).toArray();
  }

  @Override
  public double[][] contributions(float[][] rows) {
    double[][] all = new double[rows.length][coefficients.length + 1];
    for (int row = 0; row < rows.length; row++) {
      all[row][coefficients.length] = intercept;
      for (int i = 0; i < coefficients.length; i++) {
        all[row][i] = coefficients[i] * (rows[row][i] - means[i]);
        all[row][coefficients.length] += coefficients[i] * means[i];
      }
    }
    return all;
  }

  /** The same predictions, with contributions measured from the medians of these rows. */
  public Linear measuredFrom(float[][] usual) {
    double[] medians = new double[means.length];
    Arrays.setAll(
        medians, i -> Stats.median(Arrays.stream(usual).mapToDouble(row -> row[i]).toArray()));
    return new Linear(coefficients, intercept, medians, lossByIteration);
  }

  static double dot(double[] weights, float[] row) {
    double sum = 0;
    for (int i = 0; i < row.length; i++) {
      sum += weights[i] * row[i];
    }
    return sum;
  }
}
