package io.churnline.model.learn;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import ml.dmlc.xgboost4j.LabeledPoint;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.math3.util.ResizableDoubleArray;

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
    DMatrix matrix = matrix(points.stream().map(Point::vector).toArray(float[][]::new));
    float[] targets = new float[points.size()];
    float[] weights = new float[points.size()];
    float[] offsets = new float[points.size()];
    for (int i = 0; i < targets.length; i++) {
      targets[i] = (float) points.get(i).target();
      weights[i] = (float) points.get(i).weight();
      offsets[i] = (float) points.get(i).offset();
    }
    matrix.setLabel(targets);
    matrix.setWeight(weights);
    if (!Float.isNaN(offsets[0])) {
      matrix.setBaseMargin(offsets);
    }
    return matrix;
  }

  /** Passes the points to native memory in batches, so that the heap never holds them all. */
  DMatrix matrix(Iterator<Point> points) throws XGBoostError {
    ResizableDoubleArray offsets = new ResizableDoubleArray();
    Iterator<LabeledPoint> labelled =
        IteratorUtils.transformedIterator(
            points,
            point -> {
              if (!Double.isNaN(point.offset())) {
                offsets.addElement(point.offset());
              }
              return labelled(point);
            });
    DMatrix matrix = owned(new DMatrix(labelled, null, Float.NaN));
    // XGBoost drops the base margins of labelled points.
    if (offsets.getNumElements() > 0) {
      float[] margins = new float[offsets.getNumElements()];
      for (int i = 0; i < margins.length; i++) {
        margins[i] = (float) offsets.getElement(i);
      }
      matrix.setBaseMargin(margins);
    }
    return matrix;
  }

  private static LabeledPoint labelled(Point point) {
    float[] vector = point.vector();
    return new LabeledPoint(
        (float) point.target(), vector.length, null, vector, (float) point.weight(), -1, Float.NaN);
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
