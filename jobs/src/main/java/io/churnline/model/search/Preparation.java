package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.encode.Encoder;
import io.churnline.model.learn.Point;
import io.churnline.model.outcome.RawScale;
import io.churnline.pipeline.Train;
import java.io.Serializable;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Turns examples into points to fit on, alike on the driver and on executors. Down-sampling and
 * class weights touch only these: validation rows keep their true mix.
 */
record Preparation(
    Encoder encoder, RawScale scale, double stayersKept, double churnerWeight, double stayerWeight)
    implements Serializable {

  static Preparation of(Encoder encoder, RawScale scale, Train train, List<Example> rows) {
    double churners = (double) rows.stream().filter(row -> row.label() > 0).count();
    double stayers = rows.size() - churners;
    // However small the share, some who stayed must remain.
    double kept = train.downsample() == 1 ? 1 : Math.max(train.downsample(), 20 / stayers);
    double half = (churners + Math.min(1, kept) * stayers) / 2;
    return train.classWeights()
        ? new Preparation(
            encoder, scale, kept, half / churners, half / (Math.min(1, kept) * stayers))
        : new Preparation(encoder, scale, kept, 1, 1);
  }

  boolean keeps(Example row) {
    return stayersKept >= 1
        || row.label() > 0
        || new SplittableRandom(row.key()).nextDouble() < stayersKept;
  }

  Point point(Example row) {
    double weight = row.label() > 0 ? churnerWeight : stayerWeight;
    return new Point(encoder.encodeForTraining(row), scale.target(row.label()), weight);
  }
}
