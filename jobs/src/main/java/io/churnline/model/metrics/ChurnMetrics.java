package io.churnline.model.metrics;

import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;

/**
 * @param flags null for scores that came without flags
 */
public record ChurnMetrics(
    long rows,
    long churners,
    double rocAuc,
    ScoreCounts.Range rocAucRange,
    double prAuc,
    ScoreCounts.Range prAucRange,
    double logLoss,
    double topDecileLift,
    double calibrationError,
    Flags flags)
    implements Metrics {

  public record PerClass(double precision, double recall, double f1) {
    static PerClass of(Confusion confusion) {
      return new PerClass(confusion.precision(), confusion.recall(), confusion.fBeta(1));
    }

    String describe() {
      return Words.format("precision %.3f, recall %.3f, F1 %.3f", precision, recall, f1);
    }
  }

  /** The figures that depend on who was flagged. */
  public record Flags(
      Confusion confusion,
      PerClass churners,
      PerClass stayers,
      double weightedF1,
      double balancedAccuracy) {
    static Flags of(Confusion confusion) {
      return new Flags(
          confusion,
          PerClass.of(confusion),
          PerClass.of(confusion.forStayers()),
          confusion.weightedF1(),
          confusion.balancedAccuracy());
    }

    String describe() {
      return Words.format(
          """
          churners: %,d flagged, %,d missed; %s
          stayers: %,d flagged, %,d left alone; %s
          weighted F1 %.3f, balanced accuracy %.3f\
          """,
          confusion.truePositives(),
          confusion.falseNegatives(),
          churners.describe(),
          confusion.falsePositives(),
          confusion.trueNegatives(),
          stayers.describe(),
          weightedF1,
          balancedAccuracy);
    }
  }

  public static ChurnMetrics of(ScoreCounts tally, Confusion confusion) {
    return of(tally, confusion, tally.calibrationError());
  }

  public static ChurnMetrics of(ScoreCounts tally, Confusion confusion, double calibrationError) {
    return new ChurnMetrics(
        tally.rows(),
        tally.churners(),
        tally.rocAuc(),
        tally.rocAucRange(),
        tally.prAuc(),
        tally.prAucRange(),
        tally.logLoss(),
        tally.topDecileLift(),
        calibrationError,
        confusion == null ? null : Flags.of(confusion));
  }

  @Override
  public ChurnMetrics withRepeats(double rowsPerCustomer) {
    return new ChurnMetrics(
        rows,
        churners,
        rocAuc,
        Confidence.widened(rocAucRange, rocAuc, rowsPerCustomer),
        prAuc,
        Confidence.widened(prAucRange, prAuc, rowsPerCustomer),
        logLoss,
        topDecileLift,
        calibrationError,
        flags);
  }

  @Override
  public double value(Metric metric) {
    return switch (metric) {
      case LOG_LOSS -> logLoss;
      case ROC_AUC -> rocAuc;
      case PR_AUC -> prAuc;
      case LIFT -> topDecileLift;
      case F1 -> flags.churners().f1();
      case PRECISION -> flags.churners().precision();
      case RECALL -> flags.churners().recall();
      case WEIGHTED_F1 -> flags.weightedF1();
      case BALANCED_ACCURACY -> flags.balancedAccuracy();
      default -> throw new IllegalArgumentException(metric.key() + " does not measure churn");
    };
  }

  @Override
  public String describe() {
    String counts = Words.format("%,d rows, %,d churned", rows, churners);
    if (Double.isNaN(rocAuc)) {
      return counts + ": a ranking can be judged only with both churners and stayers";
    }
    String ranking =
        Words.format(
            """
            %s: ROC AUC %.3f%s, PR AUC %.3f%s
            log loss %.4f, lift in the top decile %.2f\
            """,
            counts,
            rocAuc,
            describe(rocAucRange),
            prAuc,
            describe(prAucRange),
            logLoss,
            topDecileLift);
    return flags == null ? ranking : ranking + "\n" + flags.describe();
  }

  private static String describe(ScoreCounts.Range range) {
    return Double.isNaN(range.low())
        ? ""
        : Words.format(" (%.3f to %.3f)", range.low(), range.high());
  }
}
