package io.churnline.model.outcome;

import io.churnline.model.data.Stats;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * 80% intervals, from how far the true amounts of validation rows lay from predictions of a similar
 * size. Distances are taken on a log scale, and interpolated between the bands.
 */
public record Intervals(RawScale logScale, List<Band> bands) implements Serializable {
  private static final double TAIL = 0.1;
  private static final int MOST_BANDS = 10;
  private static final int LEAST_ROWS_PER_BAND = 300;

  /**
   * The 10th and 90th percentiles of true minus predicted, for predictions around the middle.
   *
   * @param fromZero true where the 10th percentile of the amounts is 0, and else null. An interval
   *     from 0 holds all the zeros, so it ends at the 80th percentile, or it would hold 90%
   */
  public record Band(double middle, double below, double above, Boolean fromZero)
      implements Serializable {}

  static Intervals fit(double[] predictions, double[] amounts) {
    RawScale log = RawScale.power(0, amounts);
    double[] predicted = Arrays.stream(predictions).map(log::target).toArray();
    int count = Math.max(1, Math.min(MOST_BANDS, amounts.length / LEAST_ROWS_PER_BAND));
    double[] cuts = Stats.cuts(Stats.sorted(predicted), count);
    int[] bins = Arrays.stream(predicted).mapToInt(value -> Stats.bin(cuts, value)).toArray();
    List<Band> bands = new ArrayList<>();
    for (int bin : Arrays.stream(bins).distinct().sorted().toArray()) {
      int[] rows = IntStream.range(0, bins.length).filter(i -> bins[i] == bin).toArray();
      double[] errors =
          Arrays.stream(rows)
              .mapToDouble(i -> log.target(amounts[i]) - predicted[i])
              .sorted()
              .toArray();
      double negative =
          (double) Arrays.stream(rows).filter(i -> amounts[i] < 0).count() / rows.length;
      double zero = (double) Arrays.stream(rows).filter(i -> amounts[i] == 0).count() / rows.length;
      boolean fromZero = negative <= TAIL && negative + zero > TAIL;
      bands.add(
          new Band(
              Stats.median(Arrays.stream(rows).mapToDouble(i -> predicted[i]).toArray()),
              Stats.quantile(errors, TAIL),
              Stats.quantile(errors, fromZero ? 1 - 2 * TAIL + negative : 1 - TAIL),
              fromZero ? true : null));
    }
    return new Intervals(log, bands);
  }

  double low(double prediction) {
    return Math.min(
        prediction,
        nearest(logScale.target(prediction)).fromZero() != null
            ? 0
            : bound(prediction, Band::below));
  }

  double high(double prediction) {
    return Math.max(prediction, bound(prediction, Band::above));
  }

  private Band nearest(double at) {
    return Collections.min(bands, Comparator.comparingDouble(band -> Math.abs(band.middle() - at)));
  }

  private double bound(double prediction, ToDoubleFunction<Band> side) {
    double at = logScale.target(prediction);
    int next = 0;
    while (next < bands.size() && bands.get(next).middle() < at) {
      next++;
    }
    Band left = bands.get(Math.max(0, next - 1));
    Band right = bands.get(Math.min(bands.size() - 1, next));
    if (!Objects.equals(left.fromZero(), right.fromZero())) {
      return logScale.plain(at + side.applyAsDouble(nearest(at)));
    }
    double gap = right.middle() - left.middle();
    double along = gap > 0 ? (at - left.middle()) / gap : 0;
    return logScale.plain(
        at + (1 - along) * side.applyAsDouble(left) + along * side.applyAsDouble(right));
  }
}
