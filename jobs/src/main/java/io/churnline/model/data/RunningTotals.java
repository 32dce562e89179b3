package io.churnline.model.data;

import java.util.Comparator;
import java.util.List;

/**
 * Finds the features that grow with the age of the log, such as spend over 180 days in a log of
 * 100. Today everyone has more of them than in the examples, and would pass for a bigger spender.
 */
final class RunningTotals {
  // Refunds take a little off a total.
  private static final double MOST_SHARE_DOWN = 0.05;
  // In a business of many years, newcomers keep the cohort as young as it was.
  private static final double LEAST_CORRELATION_WITH_DATE = 0.1;

  private final List<Example> inOrder;

  RunningTotals(List<Example> rows) {
    this.inOrder =
        rows.stream()
            .sorted(Comparator.comparingLong(Example::customer).thenComparingInt(Example::day))
            .toList();
  }

  boolean include(int input) {
    List<Example> known =
        inOrder.stream().filter(row -> !Double.isNaN(row.values()[input])).toList();
    double[] values = Example.column(known, input);
    double moved = 0;
    double down = 0;
    for (int i = 1; i < values.length; i++) {
      if (known.get(i).customer() == known.get(i - 1).customer()) {
        moved += Math.abs(values[i] - values[i - 1]);
        down += Math.max(0, values[i - 1] - values[i]);
      }
    }
    return down < MOST_SHARE_DOWN * moved
        && Stats.correlation(
                Stats.ranks(values), known.stream().mapToDouble(Example::day).toArray())
            > LEAST_CORRELATION_WITH_DATE;
  }
}
