package io.churnline.model.learn;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoostError;
import ml.dmlc.xgboost4j.java.util.BigDenseMatrix;

/** XGBoost's native library: whether it loads, and the native memory of one piece of work. */
public final class NativeXgboost implements AutoCloseable {
  private static final String HOW_TO_INSTALL =
      "XGBoost's native library does not load. It needs OpenMP: install libgomp1 (Debian, Ubuntu),"
          + " libgomp (RHEL, Amazon Linux) or libomp (Homebrew).";
  private static final boolean LOADS = loads();

  private final Deque<Runnable> disposals = new ArrayDeque<>();

  NativeXgboost() {}

  /** What to tell the user, if the library cannot be used on this machine. */
  public static Optional<String> problem() {
    return LOADS ? Optional.empty() : Optional.of(HOW_TO_INSTALL);
  }

  static void require() {
    if (!LOADS) {
      throw new IllegalStateException("This model uses XGBoost. " + HOW_TO_INSTALL);
    }
  }

  private static boolean loads() {
    try (NativeXgboost handles = new NativeXgboost()) {
      return handles.matrix(new float[][] {{0}}).rowNum() == 1;
    } catch (XGBoostError | LinkageError e) {
      return false;
    }
  }

  Booster own(Booster booster) {
    disposals.push(booster::dispose);
    return booster;
  }

  DMatrix matrix(float[][] rows) throws XGBoostError {
    int width = rows[0].length;
    float[] cells = new float[Math.multiplyExact(rows.length, width)];
    for (int row = 0; row < rows.length; row++) {
      System.arraycopy(rows[row], 0, cells, row * width, width);
    }
    return owned(new DMatrix(cells, rows.length, width, Float.NaN));
  }

  DMatrix matrix(List<Point> points) throws XGBoostError {
    return matrix(points.iterator(), points.size(), points.get(0).vector().length);
  }

  /**
   * Passes the points to native memory one by one. XGBoost's own way with an iterator holds 32,768
   * rows three times over, which for a wide table fills the heap.
   */
  DMatrix matrix(Iterator<Point> points, int rows, int width) throws XGBoostError {
    float[] targets = new float[rows];
    float[] weights = new float[rows];
    float[] offsets = new float[rows];
    BigDenseMatrix cells = new BigDenseMatrix(rows, width);
    DMatrix matrix;
    try {
      for (int row = 0; row < rows; row++) {
        Point point = points.next();
        for (int term = 0; term < width; term++) {
          cells.set(row, term, point.vector()[term]);
        }
        targets[row] = (float) point.target();
        weights[row] = (float) point.weight();
        offsets[row] = (float) point.offset();
      }
      matrix = owned(new DMatrix(cells, Float.NaN));
    } finally {
      cells.dispose();
    }
    matrix.setLabel(targets);
    matrix.setWeight(weights);
    if (!Float.isNaN(offsets[0])) {
      matrix.setBaseMargin(offsets);
    }
    return matrix;
  }

  private DMatrix owned(DMatrix matrix) {
    disposals.push(matrix::dispose);
    return matrix;
  }

  static double[] firstColumn(float[][] rows) {
    return Arrays.stream(rows).mapToDouble(row -> row[0]).toArray();
  }

  static IllegalStateException failure(XGBoostError cause) {
    return new IllegalStateException("XGBoost failed: " + cause.getMessage(), cause);
  }

  @Override
  public void close() {
    disposals.forEach(Runnable::run);
  }
}
