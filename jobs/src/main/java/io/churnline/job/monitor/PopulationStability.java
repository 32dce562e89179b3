package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Direction;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.card.Distribution;
import io.churnline.model.metrics.Significance;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.Precision;

/** How far a cohort's spread over some bins is from that of the training data. */
final class PopulationStability {
  // Keeps an empty bin from making the index infinite.
  private static final double EXTRA_ROWS = 0.5;

  private PopulationStability() {}

  /** The scores and each of these features are another try for chance, every day. */
  static Significance chanceWith(long features) {
    return Significance.daily(features + 1);
  }

  /**
   * @param customers how many customers the training distribution was measured on
   * @param counts of the cohort, in the order of the distribution's {@link Bins}
   * @param chance null for a feature that moves with the calendar, and so is not judged
   */
  static Shift measure(
      String name, Distribution training, long customers, long[] counts, Significance chance) {
    double[] before =
        DoubleStream.concat(
                training.shares().stream().mapToDouble(share -> share),
                DoubleStream.of(training.missing()))
            .toArray();
    double rows = (double) Arrays.stream(counts).sum();
    double[] now = Arrays.stream(counts).mapToDouble(count -> count / rows).toArray();
    int[] used =
        IntStream.range(0, now.length).filter(bin -> before[bin] > 0 || now[bin] > 0).toArray();
    double psi = 0;
    double g = 0;
    for (int bin : used) {
      psi += term(before[bin] + EXTRA_ROWS / customers, now[bin] + EXTRA_ROWS / rows);
      double pooled = (before[bin] * customers + now[bin] * rows) / (customers + rows);
      g +=
          customers * Significance.term(before[bin], pooled)
              + rows * Significance.term(now[bin], pooled);
    }
    // The index is about G times 1/n + 1/m, but a bin that chance has emptied swells it far more.
    double perG = g > 1 ? psi / g : 1 / rows + 1.0 / customers;
    return new Shift(
        name,
        Precision.round(psi, 4),
        chance == null
            ? null
            : Double.valueOf(Precision.round(perG * chance.limit(Math.max(1, used.length - 1)), 4)),
        direction(before, now, training.levels() != null));
  }

  private static double term(double before, double now) {
    return (now - before) * StrictMath.log(now / before);
  }

  private static Direction direction(double[] before, double[] now, boolean categorical) {
    int missing = now.length - 1;
    double moved =
        IntStream.range(0, now.length).mapToDouble(i -> Math.abs(now[i] - before[i])).sum() / 2;
    double moreMissing = now[missing] - before[missing];
    if (Math.abs(moreMissing) > moved / 2) {
      return moreMissing > 0 ? Direction.MORE_MISSING : Direction.LESS_MISSING;
    }
    if (categorical) {
      return Direction.OTHER_MIX;
    }
    return meanBin(now) >= meanBin(before) ? Direction.HIGHER : Direction.LOWER;
  }

  private static double meanBin(double[] shares) {
    int present = shares.length - 1;
    return IntStream.range(0, present).mapToDouble(bin -> bin * shares[bin]).sum()
        / Arrays.stream(shares, 0, present).sum();
  }
}
