package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.Thinning;
import io.churnline.pipeline.spec.TrainSpec;
import java.io.Serializable;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Which rows are fitted on, and how much each counts. Validation rows keep their true mix.
 *
 * @param ramp null where all dates count alike
 */
record Weighting(double stayersKept, double churnerWeight, double stayerWeight, Ramp ramp)
    implements Serializable {
  private static final int LEAST_STAYERS = 20;

  /** Weights that rise in a line from the oldest as-of date to the newest, and average 1. */
  record Ramp(int dayOfNoWeight, double perDay) implements Serializable {
    private static final int HEAD_START_DAYS = 7;

    static Ramp over(List<Example> rows, int firstDay) {
      int start = firstDay - HEAD_START_DAYS;
      double meanDay = rows.stream().mapToInt(Example::day).average().orElseThrow();
      return new Ramp(start, 1 / (meanDay - start));
    }
  }

  /**
   * @param drawn the shares of all examples that the rows are
   */
  static Weighting of(TrainSpec train, List<Example> rows, Thinning drawn, Ramp ramp) {
    double churners = (double) rows.stream().filter(row -> row.label() > 0).count();
    double stayers = rows.size() - churners;
    double standFor = drawn.ofChurners() / drawn.ofOthers();
    double kept = Math.min(1, Math.max(train.downsample(), LEAST_STAYERS / stayers));
    double left = kept * stayers * standFor;
    double half = (churners + left) / 2;
    return train.classWeights()
        ? new Weighting(kept, half / churners, half / left, ramp)
        : new Weighting(kept, 1, 1, ramp);
  }

  boolean keeps(Example row) {
    return stayersKept >= 1
        || row.label() > 0
        || new SplittableRandom(row.key()).nextDouble() < stayersKept;
  }

  double of(Example row) {
    double byClass = row.label() > 0 ? churnerWeight : stayerWeight;
    return ramp == null ? byClass : byClass * ramp.perDay() * (row.day() - ramp.dayOfNoWeight());
  }
}
