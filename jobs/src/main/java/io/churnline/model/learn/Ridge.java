package io.churnline.model.learn;

import io.churnline.pipeline.spec.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Logistic, least-squares and Tweedie regression by Newton's method. It minimises what MLlib does,
 * the mean loss plus reg_param / 2 times the squared coefficients, but with no Spark job for rows
 * on the driver, and only a few for more: those start from the sample's solution.
 */
final class Ridge {
  private static final int MOST_ITERATIONS = 40;
  private static final int MOST_HALVINGS = 20;

  private static final int ROWS_FOR_CURVATURE = 3_000;
  private static final double CONVERGED = 1e-5;

  private final Loss loss;
  private final List<Point> points;
  private final double penalty;
  private final int width;
  private final List<Double> history = new ArrayList<>();

  /** The coefficients, then the intercept. */
  private double[] weights;

  private DecompositionSolver curvature;

  private Ridge(Candidate candidate, TrainingSet set) {
    this.loss = Loss.of(candidate.family());
    this.points = set.local();
    this.penalty = candidate.number(Parameter.REG_PARAM);
    this.width = set.width();
    this.weights = new double[width + 1];
  }

  static Linear fit(Candidate candidate, TrainingSet set) {
    Ridge ridge = new Ridge(candidate, set);
    Loss loss = ridge.loss;
    ridge.descend(at -> List.of(sums(loss, at, set.local().iterator())));
    JavaRDD<Point> all = set.distributed();
    if (all != null) {
      all.persist(StorageLevel.MEMORY_AND_DISK());
      try {
        // Collected, not reduced, so that the partitions are added up in the same order each time.
        ridge.descend(
            at -> all.mapPartitions(part -> List.of(sums(loss, at, part)).iterator()).collect());
      } finally {
        all.unpersist(false);
      }
    }
    return new Linear(
        Arrays.copyOf(ridge.weights, ridge.width),
        ridge.weights[ridge.width],
        set.means(),
        ridge.history.stream().mapToDouble(Double::doubleValue).toArray());
  }

  private void descend(Function<double[], List<double[]>> pass) {
    double[] here = objective(weights, pass);
    history.clear();
    history.add(here[width + 1]);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      // The curvature costs far more than a step, and changes ever less.
      if (curvature == null || (loss != Loss.SQUARED && Integer.bitCount(iteration) == 1)) {
        curvature = curvature();
      }
      double[] step = curvature.solve(new ArrayRealVector(here, 0, width + 1)).toArray();
      double before = here[width + 1];
      double[] next = new double[width + 1];
      int halvings = 0;
      do {
        if (halvings > MOST_HALVINGS) {
          return;
        }
        double length = Math.scalb(1.0, -halvings++);
        Arrays.setAll(next, i -> weights[i] - length * step[i]);
        here = objective(next, pass);
      } while (!(here[width + 1] <= before));
      weights = next;
      history.add(here[width + 1]);
      if (before - here[width + 1] <= CONVERGED * before) {
        return;
      }
    }
  }

  /** The gradient by each weight, then the objective itself. */
  private double[] objective(double[] at, Function<double[], List<double[]>> pass) {
    double[] total = new double[width + 3];
    pass.apply(at).forEach(part -> Arrays.setAll(total, i -> total[i] + part[i]));
    double[] mean = new double[width + 2];
    Arrays.setAll(mean, i -> total[i] / total[width + 2]);
    for (int i = 0; i < width; i++) {
      mean[i] += penalty * at[i];
      mean[width + 1] += penalty / 2 * at[i] * at[i];
    }
    return mean;
  }

  /** Over these rows: the sums of the gradient by each weight, of the loss, and of row weights. */
  private static double[] sums(Loss loss, double[] at, Iterator<Point> rows) {
    int width = at.length - 1;
    double[] sums = new double[width + 3];
    while (rows.hasNext()) {
      Point point = rows.next();
      float[] vector = point.vector();
      double margin = at[width] + Linear.dot(at, vector);
      double slope = point.weight() * loss.slope(margin, point.target());
      for (int i = 0; i < width; i++) {
        sums[i] += slope * vector[i];
      }
      sums[width] += slope;
      sums[width + 1] += point.weight() * loss.value(margin, point.target());
      sums[width + 2] += point.weight();
    }
    return sums;
  }

  /** The Hessian of some of the rows. It sets only the pace: the gradient decides the optimum. */
  private DecompositionSolver curvature() {
    int stride = Math.max(1, points.size() / Math.max(ROWS_FOR_CURVATURE, 10 * width));
    double totalWeight = points.stream().mapToDouble(Point::weight).sum();
    double[][] hessian = new double[width + 1][width + 1];
    double[] diagonal = new double[width + 1];
    double[] row = new double[width + 1];
    row[width] = 1;
    for (int i = 0; i < points.size(); i++) {
      Point point = points.get(i);
      float[] vector = point.vector();
      double margin = weights[width] + Linear.dot(weights, vector);
      double bend = point.weight() * loss.bend(margin, point.target()) / totalWeight;
      for (int j = 0; j < width; j++) {
        row[j] = vector[j];
        diagonal[j] += bend * row[j] * row[j];
      }
      if (i % stride == 0) {
        addOuterProduct(hessian, row, stride * bend);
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

  private static void addOuterProduct(double[][] lowerTriangle, double[] row, double times) {
    for (int j = 0; j < row.length; j++) {
      double scaled = times * row[j];
      double[] into = lowerTriangle[j];
      for (int k = 0; k <= j; k++) {
        into[k] += scaled * row[k];
      }
    }
  }
}
