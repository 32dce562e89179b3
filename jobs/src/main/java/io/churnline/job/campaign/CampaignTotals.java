package io.churnline.job.campaign;

import io.churnline.job.campaign.CampaignResults.Arm;
import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.MonitoringStamp.Tally;
import io.churnline.model.effect.Losses;
import io.churnline.model.effect.Saves;
import java.util.Objects;

/** Adds up the dates of a campaign. */
final class CampaignTotals {
  private Arm contact = Arm.NONE;
  private Arm control = Arm.NONE;
  private BoundedSaves departures = BoundedSaves.NONE;
  private BoundedSaves value = BoundedSaves.NONE;
  private Saves predicted = Saves.NONE;

  /**
   * @param share of controls, on that date
   */
  void add(Picks picks, double share) {
    contact = contact.plus(picks.contact());
    control = control.plus(picks.control());
    departures = departures.plus(picks, share, CampaignTotals::counted);
    predicted = predicted.plus(predicted(picks.contact()), predicted(picks.control()), share);
    if (hasValues(picks) || (picks.unknown() != null && hasValues(picks.unknown()))) {
      value = value.plus(picks, share, CampaignTotals::valued);
    }
  }

  private static boolean hasValues(Picks picks) {
    return picks.contact().lost() != null || picks.control().lost() != null;
  }

  Arm contact() {
    return contact;
  }

  Arm control() {
    return control;
  }

  /** Of the picks whose outcome is known. */
  Saves departures() {
    return departures.known();
  }

  /** Of the departures put off, whatever became of the other picks. */
  Saves.Interval interval() {
    return departures.dailyInterval();
  }

  /** The controls' churn rate by their predictions. */
  double expectedRate() {
    return predicted.controlRate();
  }

  /**
   * @param usualValue of every customer, where each has none of their own; or null
   * @return null if it is not known
   */
  CampaignResults.Revenue revenue(Double usualValue) {
    if (value.known().hasBothArms()) {
      return revenue(value, 1);
    }
    return usualValue == null || !departures().hasBothArms()
        ? null
        : revenue(departures, usualValue);
  }

  private static CampaignResults.Revenue revenue(BoundedSaves saves, double unit) {
    Saves.Interval interval = saves.dailyInterval();
    return new CampaignResults.Revenue(
        unit * saves.known().estimate(), unit * interval.low(), unit * interval.high());
  }

  private static Losses counted(Tally tally) {
    return Losses.counted((double) tally.customers(), (double) tally.churned());
  }

  private static Losses predicted(Tally tally) {
    return Losses.counted((double) tally.customers(), tally.predicted());
  }

  private static Losses valued(Tally tally) {
    double lost = Objects.requireNonNullElse(tally.lost(), 0.0);
    double squares = Objects.requireNonNullElse(tally.lostSquares(), 0.0);
    // Until an earlier release's date is counted again, those who left stand for all.
    double all = (double) tally.customers() / Math.max(1, tally.churned());
    return new Losses(
        (double) tally.customers(),
        Objects.requireNonNullElse(tally.value(), all * lost),
        Objects.requireNonNullElse(tally.valueSquares(), all * squares),
        lost,
        squares);
  }
}
