package io.churnline.model.effect;

import java.util.List;

/**
 * What is known about a model of the effect. But for the first, its figures are of held-out rows.
 *
 * @param overall all the rows that it learned from
 * @param ranks whether the list is ranked by effect; else by risk
 * @param qini how many of 1,000 customers are saved by contacting the top of each ranking
 * @param fifths of the rows, the highest effects first
 * @param negative the rows whose effect was predicted to be below zero; null if there are few
 * @param notRandom a warning, if the features tell who was contacted; else null
 * @param lead of ranking by effect over ranking by risk, in standard errors; null in the models of
 *     earlier releases
 */
public record EffectCard(
    Comparison overall,
    boolean ranks,
    List<Step> qini,
    List<Band> fifths,
    Band negative,
    String notRandom,
    Double lead) {

  /** With no effect at all, chance gives a larger lead in one training of twenty at most. */
  static final double CLEAR_LEAD = 1.65;

  /** The top {@code share} of the rows. */
  public record Step(double share, double byEffect, double byRisk) {}

  /**
   * @param margin half the 95% interval of the measured effect
   */
  public record Band(long rows, double predicted, double measured, double margin) {}

  /** Whether contact raised churn, beyond chance, among those for whom that was predicted. */
  public boolean drivesSomeAway() {
    return negative != null && negative.measured() + negative.margin() < 0;
  }

  /** Which ranking is in use, and why. */
  public String ranking() {
    if (!ranks) {
      return "The list is ranked by risk: ranking by effect has not shown itself better on held-out rows.";
    }
    return lead != null && lead > CLEAR_LEAD
        ? "The list is ranked by effect, which beat ranking by risk on held-out rows."
        : "The list is ranked by effect. On held-out rows, its lead over ranking by risk is within chance.";
  }
}
