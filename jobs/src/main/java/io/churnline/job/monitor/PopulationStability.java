package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Direction;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.card.Distribution;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.util.Precision;

/** How far a cohort's spread over some bins is from that of the training data. */
final class PopulationStability {
  // Of a hundred features checked daily, chance carries one this far every few months.
  private static final double CONFIDENCE = 0.9999;
  // Keeps an empty bin from making the index infinite.
  private static final double EXTRA_ROWS = 0.5;

  private PopulationStability() {}

  /**
   * @param customers how many customers the training distribution was measured on
   * @param counts of the cohort, in the order of the distribution's {@link Bins}
   * @param judged false for a feature that moves with the calendar
   */
  static Shift measure(
      String name, Distribution training, long customers, long[] counts, boolean judged) {
    double[] before =
        DoubleStream.concat(
                training.shares().stream().mapToDouble(share -> share),
                DoubleStream.of(training.missing()))
            .toArray();
    double rows = (double) Arrays.stream(counts).sum();
    double[] now = Arrays.stream(counts).mapToDouble(count -> count / rows).toArray();
    double[] terms =
        IntStream.range(0, now.length)
            .filter(bin -> before[bin] > 0 || now[bin] > 0)
            .mapToDouble(
                bin -> term(before[bin] + EXTRA_ROWS / customers, now[bin] + EXTRA_ROWS / rows))
            .toArray();
    // Between two samples of one population, the index is chi-squared times 1/n + 1/m.
    double chance =
        new ChiSquaredDistribution(null, Math.max(1, terms.length - 1))
                .inverseCumulativeProbability(CONFIDENCE)
            * (1 / rows + 1.0 / customers);
    return new Shift(
        name,
        Precision.round(Arrays.stream(terms).sum(), 4),
        judged ? Double.valueOf(Precision.round(chance, 4)) : null,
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
