package io.churnline.job.campaign;

import io.churnline.model.effect.Losses;
import io.churnline.model.effect.Saves;
import io.churnline.support.Words;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.Optional;

/**
 * When a campaign will know more.
 *
 * @param waiting how many picks have no mature label yet
 * @param nextResult when the oldest of them will; null if there are none
 * @param picksNeeded after how many more mature picks the effect is as likely as not to be clear;
 *     null if that is moot or unknown
 * @param weeksNeeded how long that is at the recent pace; null if no one is being picked
 * @param forSaveRate the save rate that those two assume: the one seen so far, but at least 10%
 */
public record Outlook(
    long waiting, LocalDate nextResult, Long picksNeeded, Long weeksNeeded, Double forSaveRate) {

  private static final double SMALLEST_SAVE_RATE = 0.1;
  private static final double GROWTH = 1.05;
  private static final double MOST_PICKS = 1e12;
  private static final MathContext ROUGHLY = new MathContext(2, RoundingMode.UP);

  /**
   * How the campaign goes on.
   *
   * @param share of controls among the picks to come
   * @param daysToKnow from a pick to its label
   */
  record Pace(double picksAWeek, double share, int daysToKnow) {
    /** Until so many more picks are mature, of which some have been made already. */
    private Long weeksFor(long picks, long waiting) {
      if (picksAWeek == 0) {
        return null;
      }
      double wait = daysToKnow / 7.0;
      return (long)
          Math.ceil(
              picks <= waiting ? wait * picks / waiting : wait + (picks - waiting) / picksAWeek);
    }
  }

  /**
   * @param expected the controls' churn rate by their predictions, for when none has left yet
   */
  static Outlook of(long waiting, LocalDate nextResult, Saves sofar, double expected, Pace pace) {
    Outlook unknown = new Outlook(waiting, nextResult, null, null, null);
    if (!sofar.hasBothArms() || sofar.dailyInterval().excludesZero() || pace.share() == 0) {
      return unknown;
    }
    boolean anyLeft = sofar.controlRate() > 0;
    double rate = anyLeft ? sofar.controlRate() : Math.max(expected, 1e-4);
    double seen = 1 - sofar.contactRate() / rate;
    double saveRate = anyLeft && Math.abs(seen) > SMALLEST_SAVE_RATE ? seen : SMALLEST_SAVE_RATE;
    for (double more = 1; more < MOST_PICKS; more *= GROWTH) {
      double controls = more * pace.share();
      double contacted = more - controls;
      Saves then =
          sofar.plus(
              Losses.counted(contacted, contacted * rate * (1 - saveRate)),
              Losses.counted(controls, controls * rate),
              pace.share());
      if (then.dailyInterval().excludesZero()) {
        long picks = BigDecimal.valueOf(Math.ceil(more)).round(ROUGHLY).longValue();
        return new Outlook(waiting, nextResult, picks, pace.weeksFor(picks, waiting), saveRate);
      }
    }
    return unknown;
  }

  /**
   * @param leftOut whether there may be picks that are not counted
   */
  String describeWait(boolean leftOut) {
    if (waiting == 0) {
      return leftOut ? "No pick is counted." : "No one has been picked yet.";
    }
    return "No outcome is known yet of the %s so far. The first will be once the data reaches %s."
        .formatted(Words.counted(waiting, "pick"), nextResult);
  }

  Optional<String> describeNeed() {
    if (picksNeeded == null) {
      return Optional.empty();
    }
    return Optional.of(
        "To show %s will take about %s more picks%s."
            .formatted(
                forSaveRate == SMALLEST_SAVE_RATE ? "a save rate of 10%" : "an effect of this size",
                Words.number(picksNeeded),
                weeksNeeded == null
                    ? ""
                    : ": " + Words.counted(weeksNeeded, "week") + " at this pace"));
  }
}
