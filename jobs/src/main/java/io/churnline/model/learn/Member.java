package io.churnline.model.learn;

import io.churnline.model.encode.Encoder;
import java.io.Serializable;
import java.util.Arrays;

/** One fitted model, with its weight in a blend. */
public record Member(Encoder encoder, Predictor predictor, double weight) implements Serializable {
  public float[][] encode(double[][] values) {
    return Arrays.stream(values).map(encoder::encode).toArray(float[][]::new);
  }
}
