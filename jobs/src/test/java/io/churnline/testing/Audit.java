package io.churnline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.UUID;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * Holds one figure to its truth over seeded repetitions. Each assertion first writes the figure's
 * row of the table that {@code tests/run audit} prints.
 *
 * <pre>{@code
 * Audit rate = Audit.of("Churn rate", "5% of 2,000 customers leave");
 * Audit.repeat(7000, seed -> rate.estimate(share, 0.05).interval(low, high, 0.05));
 * rate.assertUnbiased().assertCovers95();
 * }</pre>
 */
public final class Audit {
  public static final int REPETITIONS = 500;

  /** A sound figure is further off than this in one audit of a thousand. */
  private static final double STANDARD_ERRORS = 3.3;

  private final String figure;
  private final String world;
  private final SummaryStatistics truths = new SummaryStatistics();
  private final SummaryStatistics errors = new SummaryStatistics();
  private final SummaryStatistics covered = new SummaryStatistics();
  private final SummaryStatistics claimed = new SummaryStatistics();
  private String claimIs = "";

  private Audit(String figure, String world) {
    this.figure = figure;
    this.world = world;
  }

  /** Both are shown to users: the figure by the name they see, and the world in a few words. */
  public static Audit of(String figure, String world) {
    return new Audit(figure, world);
  }

  /** Calls back with each of {@link #REPETITIONS} seeds, from this one up. */
  public static void repeat(long firstSeed, LongConsumer repetition) {
    LongStream.range(firstSeed, firstSeed + REPETITIONS).forEach(repetition);
  }

  /** The truth may differ from one repetition to the next. */
  public Audit estimate(double estimate, double truth) {
    truths.addValue(truth);
    errors.addValue(estimate - truth);
    return this;
  }

  public Audit interval(double low, double high, double truth) {
    if (errors.getN() == 0) {
      truths.addValue(truth);
    }
    return held(low <= truth && truth <= high);
  }

  /** For an interval that is read daily: whether it held the truth on every day of a repetition. */
  public Audit held(boolean always) {
    return heldShare(always ? 1 : 0);
  }

  /** For one interval to a customer: the share of a repetition's intervals that held. */
  public Audit heldShare(double share) {
    covered.addValue(share);
    return this;
  }

  /** Whether the claim was made in a repetition; if it is read daily, on any of its days. */
  public Audit claim(boolean made) {
    claimed.addValue(made ? 1 : 0);
    return this;
  }

  /** The mean error is within the noise of the repetitions. */
  public Audit assertUnbiased() {
    assertThat(Math.abs(meanOf(errors))).as(write()).isLessThanOrEqualTo(noise());
    return this;
  }

  /** For a figure that may be modest, but must not flatter. */
  public Audit assertNotAbove() {
    assertThat(meanOf(errors)).as(write()).isLessThanOrEqualTo(noise());
    return this;
  }

  public Audit assertCovers95() {
    assertThat(meanOf(covered)).as(write()).isGreaterThanOrEqualTo(0.93);
    return this;
  }

  public Audit assertCovers80() {
    assertThat(meanOf(covered)).as(write()).isBetween(0.75, 0.85);
    return this;
  }

  /**
   * A false claim is made no more often than its level, within the noise of the repetitions. At 5%
   * that allows 7% of 500, as 93% does for an interval.
   */
  public Audit assertClaimedAtMost(double level) {
    claimIs = "false";
    int repetitions = (int) claimed.getN();
    int allowed = new BinomialDistribution(repetitions, level).inverseCumulativeProbability(0.975);
    assertThat(meanOf(claimed) * repetitions).as(write()).isLessThan(allowed + 0.5);
    return this;
  }

  /** A claim that is plainly true is made in at least this share of the repetitions. */
  public Audit assertClaimedAtLeast(double share) {
    claimIs = "true";
    assertThat(meanOf(claimed)).as(write()).isGreaterThanOrEqualTo(share);
    return this;
  }

  private double meanOf(SummaryStatistics tally) {
    assertThat(tally.getN()).as("repetitions of %s", figure).isGreaterThan(1);
    return tally.getMean();
  }

  private double noise() {
    return STANDARD_ERRORS * standardError() + 1e-9 * Math.abs(truths.getMean());
  }

  private double standardError() {
    return errors.getStandardDeviation() / Math.sqrt((double) errors.getN());
  }

  /** One file to a row, so that JVMs side by side and second runs do not mix theirs. */
  private String write() {
    String truth = truths.getN() == 0 ? claimIs : number(truths.getMean());
    String bias =
        errors.getN() == 0 ? "" : number(errors.getMean()) + " ± " + number(2 * standardError());
    String coverage =
        covered.getN() > 0
            ? percent(covered)
            : claimed.getN() > 0 ? "said in " + percent(claimed) : "";
    String row = "| " + String.join(" | ", figure, world, truth, bias, coverage) + " |";
    UUID name = UUID.nameUUIDFromBytes((figure + "|" + world).getBytes(StandardCharsets.UTF_8));
    try {
      Path folder = Files.createDirectories(Path.of("target", "audit"));
      Files.writeString(folder.resolve(name + ".md"), row + "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return row;
  }

  private static String percent(SummaryStatistics shares) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * shares.getMean());
  }

  private static String number(double value) {
    double size = Math.abs(value);
    return String.format(Locale.ROOT, size >= 100 ? "%,.0f" : size >= 1 ? "%.2f" : "%.4f", value);
  }
}
