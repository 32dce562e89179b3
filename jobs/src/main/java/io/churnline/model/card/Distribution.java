package io.churnline.model.card;

import io.churnline.model.data.Inputs.Input;
import io.churnline.model.data.Stats;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleToIntFunction;

/**
 * How a feature's values were spread. The shares and {@code missing} add up to 1.
 *
 * @param cuts for a number: share i is of values above cut i - 1, up to and including cut i
 * @param levels for a category: share i is of level i
 * @param shares one more than cuts or levels: the last is of higher numbers or of other values
 */
public record Distribution(
    List<Double> cuts, List<String> levels, List<Double> shares, double missing)
    implements Serializable {
  private static final int BINS = 10;
  private static final int MOST_LEVELS = 20;

  public static Distribution ofNumbers(double[] values) {
    double[] cuts = Stats.cuts(Stats.sorted(values), BINS);
    List<Double> shares = shares(values, cuts.length + 1, value -> Stats.bin(cuts, value));
    return new Distribution(Arrays.stream(cuts).boxed().toList(), null, shares, missing(values));
  }

  static Distribution of(Input input, double[] values) {
    if (!input.info().categorical()) {
      return ofNumbers(values);
    }
    List<String> levels = input.levels().stream().limit(MOST_LEVELS).toList();
    int other = levels.size();
    List<Double> shares =
        shares(values, other + 1, code -> code < 0 ? other : Math.min(other, (int) code));
    return new Distribution(null, levels, shares, missing(values));
  }

  /** Of the numbers that were present; NaN if none was. It is always one of the cuts. */
  public double median() {
    double below = 0;
    for (int bin = 0; bin < cuts.size(); bin++) {
      below += shares.get(bin);
      if (below >= (1 - missing) / 2 - 1e-9) {
        return cuts.get(bin);
      }
    }
    return Double.NaN;
  }

  /** The index of the level or cut with the largest share, or -1 if there is none. */
  public int commonest() {
    List<Double> named = shares.subList(0, shares.size() - 1);
    return named.isEmpty() ? -1 : named.indexOf(Collections.max(named));
  }

  private static List<Double> shares(double[] values, int bins, DoubleToIntFunction binOf) {
    double[] counts = new double[bins];
    Arrays.stream(values).filter(v -> !Double.isNaN(v)).forEach(v -> counts[binOf.applyAsInt(v)]++);
    return Arrays.stream(counts).mapToObj(count -> count / values.length).toList();
  }

  private static double missing(double[] values) {
    return (double) Arrays.stream(values).filter(Double::isNaN).count() / values.length;
  }
}
