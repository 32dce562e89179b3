package io.churnline.model.metrics;

/** Flags against outcomes, with churn as the positive class. A ratio of nothing is 0. */
public record Confusion(
    long truePositives, long falsePositives, long falseNegatives, long trueNegatives) {

  public long flagged() {
    return truePositives + falsePositives;
  }

  public long churners() {
    return truePositives + falseNegatives;
  }

  public long rows() {
    return flagged() + falseNegatives + trueNegatives;
  }

  public double precision() {
    return ratio((double) truePositives, (double) flagged());
  }

  public double recall() {
    return ratio((double) truePositives, (double) churners());
  }

  public double fBeta(double beta) {
    return ratio((1 + beta * beta) * truePositives, beta * beta * churners() + flagged());
  }

  /** The same counts, with staying as the positive class. */
  @SuppressWarnings("ArgumentSelectionDefectChecker") // Swapping them is the point.
  public Confusion forStayers() {
    return new Confusion(trueNegatives, falseNegatives, falsePositives, truePositives);
  }

  public double weightedF1() {
    Confusion stayers = forStayers();
    return ratio(churners() * fBeta(1) + stayers.churners() * stayers.fBeta(1), (double) rows());
  }

  public double balancedAccuracy() {
    return (recall() + forStayers().recall()) / 2;
  }

  private static double ratio(double part, double whole) {
    return whole == 0 ? 0 : part / whole;
  }
}
