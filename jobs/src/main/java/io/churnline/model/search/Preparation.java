package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.encode.Encoder;
import io.churnline.model.learn.Member;
import io.churnline.model.learn.Point;
import io.churnline.model.outcome.RawScale;
import java.io.Serializable;

/**
 * Turns examples into points to fit on, alike on the driver and on executors.
 *
 * @param base the model whose errors are to be fitted; null for none
 */
record Preparation(Encoder encoder, RawScale scale, Weighting weighting, Member base)
    implements Serializable {

  Point point(Example row) {
    return new Point(
        encoder.encodeForTraining(row),
        scale.target(row.label()),
        weighting.of(row),
        base == null ? Double.NaN : offset(row));
  }

  private double offset(Example row) {
    return base.predictor().raw(new float[][] {base.encoder().encodeForTraining(row)})[0];
  }
}
