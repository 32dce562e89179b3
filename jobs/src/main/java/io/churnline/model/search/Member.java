package io.churnline.model.search;

import io.churnline.model.encode.Encoder;
import io.churnline.model.learn.Predictor;
import java.io.Serializable;

/** One fitted model, with its weight in a blend. */
public record Member(Encoder encoder, Predictor predictor, double weight) implements Serializable {
  public float[][] encode(double[][] values) {
    float[][] rows = new float[values.length][];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = encoder.encode(values[i]);
    }
    return rows;
  }
}
