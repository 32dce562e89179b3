package io.churnline.model.outcome;

import io.churnline.model.data.Stats;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** Platt's calibration: a logistic curve from margins to probabilities. */
public record Platt(double slope, double intercept) implements Serializable {
  private static final int MOST_ITERATIONS = 50;
  private static final double CONVERGED = 1e-10;

  // Per standard deviation. A model that validates no better than chance still keeps its order.
  private static final double LEAST_SLOPE = 0.01;

  static Platt fit(double[] margins, double[] labels, double[] weights) {
    double center = StatUtils.mean(margins);
    double spread = Stats.spread(margins);
    double[] x = Arrays.stream(margins).map(margin -> (margin - center) / spread).toArray();
    // Platt's softened labels keep the slope finite when the classes are perfectly apart.
    double churners = MathArrays.linearCombination(labels, weights);
    double stayers = StatUtils.sum(weights) - churners;
    double[] y =
        Arrays.stream(labels)
            .map(label -> label > 0 ? (churners + 1) / (churners + 2) : 1 / (stayers + 2))
            .toArray();
    Platt curve = new Platt(0, Math.log((churners + 1) / (stayers + 1)));
    double loss = curve.logLoss(x, y, weights);
    for (int i = 0; i < MOST_ITERATIONS; i++) {
      Platt next = curve.newtonStep(x, y, weights);
      double nextLoss = next.logLoss(x, y, weights);
      for (int halved = 0; !(nextLoss <= loss) && halved < MOST_ITERATIONS; halved++) {
        next = new Platt((curve.slope + next.slope) / 2, (curve.intercept + next.intercept) / 2);
        nextLoss = next.logLoss(x, y, weights);
      }
      if (!(loss - nextLoss > CONVERGED)) {
        break;
      }
      curve = next;
      loss = nextLoss;
    }
    if (curve.slope < LEAST_SLOPE) {
      curve = new Platt(LEAST_SLOPE, 0).withMean(x, weights, Stats.mean(y, weights));
    }
    return new Platt(curve.slope / spread, curve.intercept - curve.slope * center / spread);
  }

  double probability(double margin) {
    return 1 / (1 + Math.exp(-(slope * margin + intercept)));
  }

  /** The same slope, shifted so that these margins' probabilities have this mean. */
  Platt withMean(double[] margins, double[] weights, double mean) {
    double reach = 50 + slope * Arrays.stream(margins).map(Math::abs).max().orElse(0);
    double shifted =
        new BrentSolver(1e-9)
            .solve(1000, at -> new Platt(slope, at).mean(margins, weights) - mean, -reach, reach);
    return new Platt(slope, shifted);
  }

  double logLoss(double[] margins, double[] labels, double[] weights) {
    double sum = 0;
    for (int i = 0; i < margins.length; i++) {
      double z = slope * margins[i] + intercept;
      sum += weights[i] * (Math.max(z, 0) + Math.log(1 + Math.exp(-Math.abs(z))) - labels[i] * z);
    }
    return sum / StatUtils.sum(weights);
  }

  private double mean(double[] margins, double[] weights) {
    return Stats.mean(Arrays.stream(margins).map(this::probability).toArray(), weights);
  }

  private Platt newtonStep(double[] x, double[] y, double[] weights) {
    double bySlope = 0;
    double byIntercept = 0;
    double xx = 1e-9;
    double x1 = 0;
    double ones = 1e-9;
    for (int i = 0; i < x.length; i++) {
      double p = probability(x[i]);
      double error = weights[i] * (p - y[i]);
      double bend = weights[i] * p * (1 - p);
      bySlope += error * x[i];
      byIntercept += error;
      xx += bend * x[i] * x[i];
      x1 += bend * x[i];
      ones += bend;
    }
    double determinant = xx * ones - x1 * x1;
    return new Platt(
        slope - (ones * bySlope - x1 * byIntercept) / determinant,
        intercept - (xx * byIntercept - x1 * bySlope) / determinant);
  }
}
