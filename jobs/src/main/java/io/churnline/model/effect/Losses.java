package io.churnline.model.effect;

/**
 * What one group of picks was worth, and what it lost. To count departures, each is worth 1.
 *
 * @param lost the sum of the values of those who left
 */
public record Losses(
    double picks, double value, double valueSquares, double lost, double lostSquares) {
  public static final Losses NONE = new Losses(0, 0, 0, 0, 0);

  public static Losses counted(double picks, double churned) {
    return new Losses(picks, picks, picks, churned, churned);
  }

  public Losses plus(Losses other) {
    return new Losses(
        picks + other.picks,
        value + other.value,
        valueSquares + other.valueSquares,
        lost + other.lost,
        lostSquares + other.lostSquares);
  }

  public Losses times(double weight) {
    return new Losses(
        weight * picks, weight * value, weight * valueSquares, weight * lost, weight * lostSquares);
  }

  /** The sum of the squared distances of each pick's loss from this one. */
  double scatterAround(double mean) {
    return Math.max(0, lostSquares - 2 * mean * lost + mean * mean * picks);
  }
}
