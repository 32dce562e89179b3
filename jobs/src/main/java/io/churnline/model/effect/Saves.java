package io.churnline.model.effect;

import io.churnline.model.metrics.Confidence;

/**
 * What the contact group would have lost if left alone, less what it did lose: in departures, or in
 * their value.
 *
 * <p>A control stands for the picks that were contacted in its place: for 4 at a share of 0.2, and
 * for 1 at 0.5. So the controls hold the same mix of dates as the contact group, however the share
 * has changed.
 *
 * @param weightedContact the contact group, each times the weight of its date's controls
 * @param control each times its weight
 * @param controlBySquares each times the square of its weight
 */
public record Saves(
    Losses contact, Losses weightedContact, Losses control, Losses controlBySquares) {
  public static final Saves NONE = new Saves(Losses.NONE, Losses.NONE, Losses.NONE, Losses.NONE);

  private static final double ALPHA = 0.05;

  // Makes the daily interval tightest at about 80 churners among the controls. Any value is valid,
  // provided that it is not chosen by looking at the outcomes.
  private static final double TUNING = 8;

  public record Interval(double low, double high) {
    public boolean excludesZero() {
      return low > 0 || high < 0;
    }
  }

  /**
   * @param share the chance that each of these picks had of being a control
   */
  public Saves plus(Losses contacted, Losses leftAlone, double share) {
    double weight = share > 0 ? (1 - share) / share : 0;
    return new Saves(
        contact.plus(contacted),
        weightedContact.plus(contacted.times(weight)),
        control.plus(leftAlone.times(weight)),
        controlBySquares.plus(leftAlone.times(weight * weight)));
  }

  public boolean hasBothArms() {
    return contact.picks() > 0 && control.picks() > 0;
  }

  /** What a contacted pick would have lost on average if left alone. Of a count, a churn rate. */
  public double controlRate() {
    return control.lost() / control.picks();
  }

  public double contactRate() {
    return contact.lost() / contact.picks();
  }

  /** NaN with no control to tell by. */
  public double estimate() {
    return contact.picks() == 0 ? 0 : leftAlone() - contact.lost();
  }

  /** The 95% interval of a count, for an experiment that is over, and is looked at once. */
  public Interval finalInterval() {
    // Counts move in steps, one control at a time. Half a step keeps small experiments at 95%.
    double step =
        hasBothArms() ? Math.hypot(1, scale() * weightedContact.picks() / contact.picks()) : 0;
    return interval(Confidence.Z_95, step / 2);
  }

  /**
   * A confidence sequence: in 95% of campaigns it holds the truth on every day, however often it is
   * looked at.
   */
  public Interval dailyInterval() {
    return interval(dailyZ(), 0);
  }

  /** What takes the place of 1.96 under daily looks: Robbins's normal mixture boundary. */
  private double dailyZ() {
    double contacted = equallyTelling(contact.valueSquares());
    double controls = equallyTelling(weightedContact.valueSquares() * scale());
    double churned = (contact.lost() * contacted + leftAlone() * controls) / contact.value();
    double all = contacted + controls;
    double rate = (churned + 1) / (all + 2);
    double variance = rate * (1 - rate) * contacted * controls / all;
    return Math.sqrt((1 + TUNING / variance) * Math.log((1 + variance / TUNING) / (ALPHA * ALPHA)));
  }

  /** How many picks of one value and one weight would tell as much. */
  private double equallyTelling(double squares) {
    return contact.value() * contact.value() / squares;
  }

  /** Newcombe's interval for a difference of rates, extended to values and weights. */
  private Interval interval(double z, double slack) {
    Interval possible = new Interval(0 - contact.lost(), contact.value() - contact.lost());
    if (!hasBothArms() || contact.value() == 0) {
      return possible;
    }
    double meanSquared = Math.pow(contact.value() / contact.picks(), 2);
    Spread ofControls =
        new Spread(
            scale() * weightedContact.valueSquares(),
            scale() * weightedContact.picks() * meanSquared,
            scale() * scale() * controlBySquares.scatterAround(controlRate()));
    Spread ofContact =
        new Spread(
            contact.valueSquares(),
            contact.picks() * meanSquared,
            contact.scatterAround(contactRate()));
    double alone = leftAlone() / contact.value();
    double lost = contact.lost() / contact.value();
    // The contacted would have left as the controls did, give or take this much.
    double least = z * Math.sqrt(ofContact.expectedAt(alone));
    double down =
        Math.hypot(
            ofControls.reach(alone, contact.value(), z, -1),
            Math.max(least, ofContact.reach(lost, contact.value(), z, 1)));
    double up =
        Math.hypot(
            ofControls.reach(alone, contact.value(), z, 1),
            Math.max(least, ofContact.reach(lost, contact.value(), z, -1)));
    return new Interval(
        Math.max(possible.low(), estimate() - down - slack),
        Math.min(possible.high(), estimate() + up + slack));
  }

  /** Never more than the contact group was worth, whatever a few large controls say. */
  private double leftAlone() {
    return Math.min(contact.value(), controlRate() * contact.picks());
  }

  /** Makes up for a draw that gave a few more or fewer controls than their share. */
  private double scale() {
    return contact.picks() / control.picks();
  }

  /**
   * The variance of a sum of losses. The values of all picks are known, so it allows for a large
   * customer even while none has left.
   *
   * @param seen by the losses themselves, which tell more where the large customers leave more
   */
  private record Spread(double squares, double squaredMeans, double seen) {
    /** If each pick leaves with this chance. */
    double expectedAt(double rate) {
      return Math.max(0, rate * squares - rate * rate * squaredMeans);
    }

    /** From the sum to an end of Wilson's interval, which holds also where few have left. */
    double reach(double rate, double value, double z, int side) {
      double expected = expectedAt(rate);
      double pull = Math.pow(z / value, 2) * (expected > 0 ? Math.max(1, seen / expected) : 1);
      double a = 1 + pull * squaredMeans;
      double b = rate + pull * squares / 2;
      double end = (b + side * Math.sqrt(Math.max(0, b * b - a * rate * rate))) / a;
      return Math.abs(end - rate) * value;
    }
  }
}
