package io.churnline.model.learn;

import java.io.Serializable;

/** A fitted model of any family, reduced to what scoring needs. */
public sealed interface Predictor extends Serializable permits Linear, Forest, Boosted {
  /** Each row's score before calibration. */
  double[] raw(float[][] rows);

  /** For each row, each term's share of the raw score and, last, the share common to all rows. */
  double[][] contributions(float[][] rows);
}
