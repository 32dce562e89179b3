package io.churnline.model.learn;

import io.churnline.pipeline.spec.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/**
 * Finds how many XGBoost trees validate best. All folds grow in step and stop together, so that no
 * fold picks the number that flatters its own rows.
 */
public final class EarlyStopping {
  private static final int MOST_TREES = 1500;
  private static final int PATIENCE = 4;

  // A smaller gain is not worth the time that more trees take to fit and to explain.
  private static final double LEAST_GAIN = 2e-4;

  private EarlyStopping() {}

  /**
   * @param validationRaw the raw scores of every fold's validation rows, one fold after the other
   * @param trainingRaw the first fold's raw scores for the given training rows
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Result(int trees, double[] validationRaw, double[] trainingRaw) {}

  private record Growing(Booster booster, DMatrix training, DMatrix validation) {}

  /**
   * @param loss judges the raw scores of all validation rows; never negative
   */
  public static Result search(
      Candidate candidate,
      List<TrainingSet> training,
      List<float[][]> validation,
      float[][] trainingRows,
      ToDoubleFunction<double[]> loss) {
    try (NativeXgboost handles = new NativeXgboost()) {
      List<Growing> folds = new ArrayList<>();
      for (int i = 0; i < training.size(); i++) {
        DMatrix matrix = handles.matrix(training.get(i).local());
        Map<String, Object> params = XgboostParams.of(candidate, training.get(i));
        Booster booster = handles.own(XGBoost.train(matrix, params, 0, Map.of(), null, null));
        folds.add(new Growing(booster, matrix, handles.matrix(validation.get(i))));
      }
      int stride = (int) Math.max(2, Math.round(0.6 / candidate.number(Parameter.STEP_SIZE)));
      int best = 0;
      double bestLoss = Double.POSITIVE_INFINITY;
      double[] bestRaw = null;
      for (int grown = 0; grown < Math.min(MOST_TREES, best + PATIENCE * stride); grown += stride) {
        double[] raw = grow(folds, grown, stride);
        double now = loss.applyAsDouble(raw);
        if (bestRaw == null || now < bestLoss * (1 - LEAST_GAIN)) {
          best = grown + stride;
          bestLoss = now;
          bestRaw = raw;
        }
      }
      float[][] fitted = folds.get(0).booster().predict(handles.matrix(trainingRows), true, best);
      return new Result(best, bestRaw, NativeXgboost.firstColumn(fitted));
    } catch (XGBoostError e) {
      throw NativeXgboost.failure(e);
    }
  }

  private static double[] grow(List<Growing> folds, int grown, int more) throws XGBoostError {
    List<double[]> raw = new ArrayList<>();
    for (Growing fold : folds) {
      for (int tree = grown; tree < grown + more; tree++) {
        fold.booster().update(fold.training(), tree);
      }
      raw.add(NativeXgboost.firstColumn(fold.booster().predict(fold.validation(), true)));
    }
    return raw.stream().flatMapToDouble(Arrays::stream).toArray();
  }
}
