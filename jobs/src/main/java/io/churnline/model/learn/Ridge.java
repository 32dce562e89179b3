package io.churnline.model.learn;

import io.churnline.pipeline.Family;
import io.churnline.pipeline.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.DecompositionSolver;

/**
 * Logistic, least-squares and Tweedie regression on the driver, by Newton's method. It minimises
 * what MLlib does: the mean loss plus reg_param / 2 times the squared coefficients.
 */
final class Ridge {
  private static final int MOST_ITERATIONS = 40;
  private static final int CURVATURE_UPDATES = 3;
  private static final int ROWS_FOR_CURVATURE = 3_000;
  private static final double CONVERGED = 1e-6;
  private static final double SHORTEST_STEP = 1e-6;

  private final Family family;
  private final List<Point> points;
  private final double penalty;
  private final double totalWeight;
  private final int width;

  private Ridge(Candidate candidate, TrainingSet set) {
    this.family = candidate.family();
    this.points = set.local();
    this.penalty = candidate.number(Parameter.REG_PARAM, MllibLinear.USUAL_PENALTY);
    this.totalWeight = points.stream().mapToDouble(Point::weight).sum();
    this.width = set.width();
  }

  static Linear fit(Candidate candidate, TrainingSet set) {
    return new Ridge(candidate, set).solve(set.means());
  }

  /** The intercept is the last of the weights. */
  private Linear solve(double[] means) {
    double[] weights = new double[width + 1];
    double[] margins = new double[points.size()];
    List<Double> losses = new ArrayList<>(List.of(objective(weights, margins)));
    DecompositionSolver curvature = curvature(margins);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (iteration > 0 && iteration < CURVATURE_UPDATES && family != Family.LINEAR_REGRESSION) {
        curvature = curvature(margins);
      }
      double[] direction =
          curvature.solve(new ArrayRealVector(gradient(weights, margins), false)).toArray();
      double[] change =
          points.stream()
              .mapToDouble(point -> direction[width] + Linear.dot(direction, point.vector()))
              .toArray();
      double before = losses.get(iteration);
      double step = 1;
      double after = objective(moved(weights, direction, step), moved(margins, change, step));
      while (!(after <= before) && step > SHORTEST_STEP) {
        step /= 2;
        after = objective(moved(weights, direction, step), moved(margins, change, step));
      }
      if (!(after <= before)) {
        break;
      }
      weights = moved(weights, direction, step);
      margins = moved(margins, change, step);
      losses.add(after);
      if (before - after <= CONVERGED * before) {
        break;
      }
    }
    double[] history = losses.stream().mapToDouble(Double::doubleValue).toArray();
    return new Linear(Arrays.copyOf(weights, width), weights[width], means, history);
  }

  private static double[] moved(double[] from, double[] against, double step) {
    double[] to = new double[from.length];
    Arrays.setAll(to, i -> from[i] - step * against[i]);
    return to;
  }

  private double objective(double[] weights, double[] margins) {
    double sum = 0;
    for (int i = 0; i < margins.length; i++) {
      sum += points.get(i).weight() * loss(margins[i], points.get(i).target());
    }
    double squares = Arrays.stream(weights, 0, width).map(weight -> weight * weight).sum();
    return sum / totalWeight + penalty / 2 * squares;
  }

  private double[] gradient(double[] weights, double[] margins) {
    double[] gradient = new double[width + 1];
    for (int i = 0; i < margins.length; i++) {
      Point point = points.get(i);
      float[] vector = point.vector();
      double slope = point.weight() * slope(margins[i], point.target()) / totalWeight;
      for (int j = 0; j < width; j++) {
        gradient[j] += slope * vector[j];
      }
      gradient[width] += slope;
    }
    for (int j = 0; j < width; j++) {
      gradient[j] += penalty * weights[j];
    }
    return gradient;
  }

  /** The Hessian of some of the rows. It sets only the pace: the gradient decides the optimum. */
  private DecompositionSolver curvature(double[] margins) {
    int stride = Math.max(1, points.size() / Math.max(ROWS_FOR_CURVATURE, 10 * width));
    double[][] hessian = new double[width + 1][width + 1];
    double[] diagonal = new double[width + 1];
    double[] row = new double[width + 1];
    row[width] = 1;
    for (int i = 0; i < margins.length; i++) {
      Point point = points.get(i);
      double bend = point.weight() * bend(margins[i], point.target()) / totalWeight;
      float[] vector = point.vector();
      for (int j = 0; j < width; j++) {
        row[j] = vector[j];
        diagonal[j] += bend * row[j] * row[j];
      }
      for (int j = 0; i % stride == 0 && j <= width; j++) {
        double scaled = stride * bend * row[j];
        double[] into = hessian[j];
        for (int k = 0; k <= j; k++) {
          into[k] += scaled * row[k];
        }
      }
    }
    for (int j = 0; j <= width; j++) {
      // A rare level may be missing from the chosen rows, and would then get a wild step.
      double own = hessian[j][j] < diagonal[j] / 2 ? diagonal[j] : hessian[j][j];
      hessian[j][j] = own * (1 + 1e-9) + 1e-9 + (j < width ? penalty : 0);
      for (int k = 0; k < j; k++) {
        hessian[k][j] = hessian[j][k];
      }
    }
    return new CholeskyDecomposition(new Array2DRowRealMatrix(hessian, false), 0, 0).getSolver();
  }

  // The GLM's three are those of the Tweedie deviance with variance power 1.5 and a log link.

  private double loss(double margin, double target) {
    return switch (family) {
      case LOGISTIC_REGRESSION ->
          Math.max(margin, 0) + Math.log(1 + Math.exp(-Math.abs(margin))) - target * margin;
      case GLM ->
          2 * (target * Math.exp(-margin / 2) + Math.exp(margin / 2) - 2 * Math.sqrt(target));
      default -> (margin - target) * (margin - target) / 2;
    };
  }

  private double slope(double margin, double target) {
    return switch (family) {
      case LOGISTIC_REGRESSION -> 1 / (1 + Math.exp(-margin)) - target;
      case GLM -> Math.exp(margin / 2) - target * Math.exp(-margin / 2);
      default -> margin - target;
    };
  }

  private double bend(double margin, double target) {
    return switch (family) {
      case LOGISTIC_REGRESSION -> 1 / (2 + Math.exp(margin) + Math.exp(-margin));
      case GLM -> (Math.exp(margin / 2) + target * Math.exp(-margin / 2)) / 2;
      default -> 1;
    };
  }
}
