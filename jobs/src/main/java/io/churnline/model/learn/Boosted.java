package io.churnline.model.learn;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/**
 * An XGBoost model. It is loaded for each batch, so no native memory outlives a call.
 *
 * @param ubj the booster in XGBoost's own format
 */
@SuppressWarnings("ArrayRecordComponent")
public record Boosted(byte[] ubj) implements Predictor {
  @Override
  public double[] raw(float[][] rows) {
    return NativeXgboost.firstColumn(predict(rows, false));
  }

  /** SHAP values. */
  @Override
  public double[][] contributions(float[][] rows) {
    float[][] shap = predict(rows, true);
    double[][] all = new double[shap.length][];
    for (int row = 0; row < all.length; row++) {
      float[] shares = shap[row];
      all[row] = new double[shares.length];
      Arrays.setAll(all[row], i -> shares[i]);
    }
    return all;
  }

  private float[][] predict(float[][] rows, boolean contributions) {
    NativeXgboost.require();
    try (NativeXgboost handles = new NativeXgboost()) {
      Booster booster = handles.own(XGBoost.loadModel(ubj));
      // Spark already runs a task on every core.
      booster.setParam("nthread", 1);
      DMatrix matrix = handles.matrix(rows);
      return contributions ? booster.predictContrib(matrix, 0) : booster.predict(matrix, true);
    } catch (XGBoostError e) {
      throw NativeXgboost.failure(e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
