package io.churnline.lake;

import io.churnline.model.metrics.Metrics;
import java.util.List;
import java.util.Map;

/**
 * The stamp of a slice of {@code monitoring}. It repeats the slice's figures, so that history can
 * be read without Spark. Has one of the last three.
 */
public record MonitoringStamp(
    String from, String modelId, Drift drift, Outcome outcome, Picks picks) {

  /**
   * What became of one date's picks.
   *
   * @param unknown the picks that were erased before their outcome was known, tallied as if all had
   *     stayed. The two groups count them only as picked and reached. Null if there are none
   */
  public record Picks(Tally contact, Tally control, Picks unknown) {
    public Picks(Tally contact, Tally control) {
      this(contact, control, null);
    }

    public long labelled() {
      return contact.customers() + control.customers();
    }
  }

  /**
   * One group of picks.
   *
   * @param customers those who have a label, of whom the next four figures are
   * @param predicted the sum of their risks when they were picked
   * @param lost the sum of the values of those who left; null if no value is known
   * @param lostSquares the sum of the squares of those values
   * @param reached how many were first contacted this many days after their pick
   * @param firstPicks how many of the customers were in this group on no earlier date; null until
   *     the date has labels
   * @param value the sum of the values of all the customers; null if no value is known
   */
  public record Tally(
      long picked,
      long customers,
      long churned,
      double predicted,
      Double lost,
      Double lostSquares,
      Map<Integer, Long> reached,
      Long firstPicks,
      Double value,
      Double valueSquares) {}

  /**
   * One date's cohort against the model's training data.
   *
   * @param predicted the sum of the predictions
   */
  public record Drift(
      long rows, long flagged, double predicted, Shift scores, List<Shift> features) {}

  /**
   * @param psi the population stability index
   * @param chance how high chance alone can take it in cohorts of this size; null for a feature
   *     that moves with the calendar, and so is not judged
   */
  public record Shift(String name, double psi, Double chance, Direction direction) {}

  public enum Direction {
    HIGHER,
    LOWER,
    MORE_MISSING,
    LESS_MISSING,
    OTHER_MIX
  }

  /**
   * One date's scores against what happened.
   *
   * @param validation what the model's validation promised
   * @param baseline the AUC of recency alone or of guessing, or the error of the median
   * @param tenths of the list, highest ranks first
   * @param repeats how many times a campaign's controls, who each stand for several picks, raise
   *     the variance; null where none does
   */
  public record Outcome(
      Metrics realised, Metrics validation, double baseline, List<Tenth> tenths, Double repeats) {
    /** The sum of the predictions. */
    public double predicted() {
      return tenths.stream().mapToDouble(Tenth::predicted).sum();
    }

    /** How many left, or the sum of the true amounts. */
    public double actual() {
      return tenths.stream().mapToDouble(Tenth::actual).sum();
    }
  }

  /** Sums over a tenth of the rows. */
  public record Tenth(long rows, double predicted, double actual, double absoluteError) {}
}
