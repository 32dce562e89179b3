package io.churnline.model.encode;

import io.churnline.model.data.Example;
import java.io.Serializable;
import java.util.List;

/** Turns a row's values into the vector that a model reads: (term - center) / spread for each. */
@SuppressWarnings("ArrayRecordComponent")
public record Encoder(List<Term> terms, double[] centers, double[] spreads)
    implements Serializable {

  public float[] encode(double[] values) {
    float[] vector = new float[centers.length];
    for (int i = 0; i < vector.length; i++) {
      Term term = terms.get(i);
      vector[i] = scaled(i, term.of(values[term.input()]));
    }
    return vector;
  }

  public float[][] encodeAll(List<Example> rows) {
    return rows.stream().map(row -> encode(row.values())).toArray(float[][]::new);
  }

  public float[] encodeForTraining(Example row) {
    float[] vector = new float[centers.length];
    for (int i = 0; i < vector.length; i++) {
      Term term = terms.get(i);
      vector[i] = scaled(i, term.inTraining(row.values()[term.input()], row.customer()));
    }
    return vector;
  }

  private float scaled(int term, double value) {
    double scaled = (value - centers[term]) / spreads[term];
    return (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, scaled));
  }
}
