package io.churnline.job.campaign;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import io.churnline.lake.MonitoringStamp.Tally;
import io.churnline.model.effect.Comparison;
import io.churnline.model.effect.EffectCard;
import io.churnline.model.effect.Saves;
import io.churnline.model.effect.Saves.Interval;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What contact has done, over the picks whose label is mature, or over a past experiment. As JSON,
 * it is the {@code campaign} of {@code status --json}.
 *
 * @param saved the departures that contact put off beyond the horizon; null if some were contacted
 *     and there is no control to compare them with
 * @param clear whether the interval excludes zero, in groups that were drawn at random
 * @param revenue null unless the value of a customer is known
 * @param outlook null for a past experiment
 * @param reached null without {@code campaign.sent}
 * @param warning which picks the figures leave out, or why they cannot be trusted; or null
 * @param horizon in days; 0 for a past experiment
 */
public record CampaignResults(
    Arm contact,
    Arm control,
    @JsonInclude(JsonInclude.Include.ALWAYS) Double saved,
    double savedLow,
    double savedHigh,
    boolean clear,
    Revenue revenue,
    Outlook outlook,
    Reached reached,
    String rankedBy,
    String warning,
    @JsonIgnore int horizon) {

  /**
   * One of the two groups.
   *
   * @param customers its picks, so a customer who was picked twice counts twice
   * @param distinct the customers behind them; null while an earlier release's counts stand
   */
  public record Arm(long customers, long churned, Long distinct) {
    static final Arm NONE = new Arm(0, 0, 0L);

    private static Arm of(Comparison.Arm arm) {
      return new Arm(arm.customers(), arm.churned(), arm.customers());
    }

    Arm plus(Tally tally) {
      return new Arm(
          customers + tally.customers(),
          churned + tally.churned(),
          distinct == null || tally.firstPicks() == null ? null : distinct + tally.firstPicks());
    }

    private String picks() {
      return Words.counted(customers, "pick")
          + (distinct == null ? "" : " (" + Words.counted(distinct, "customer") + ")");
    }
  }

  /** The value of the departures that were put off. */
  public record Revenue(double saved, double savedLow, double savedHigh) {}

  /** Of all picks so far, mature or not, how many the log of contacts has in each group. */
  public record Reached(long contact, long ofContact, long control, long ofControl) {}

  /** The share of those who would have left whom contact kept, with its 95% interval. */
  public record SaveRate(double estimate, double low, double high) {}

  public static CampaignResults ofExperiment(EffectCard card) {
    Saves saves = card.overall().saves();
    Interval interval = saves.finalInterval();
    return new CampaignResults(
        Arm.of(card.overall().contact()),
        Arm.of(card.overall().control()),
        saves.estimate(),
        interval.low(),
        interval.high(),
        interval.excludesZero() && card.notRandom() == null,
        null,
        null,
        null,
        rankedBy(Optional.of(card)),
        card.notRandom(),
        0);
  }

  static String rankedBy(Optional<EffectCard> card) {
    return card.filter(EffectCard::ranks).isPresent() ? "effect" : "risk";
  }

  public boolean measured() {
    return contact.customers() > 0 && control.customers() > 0;
  }

  public double contactRate() {
    return (double) contact.churned() / contact.customers();
  }

  /** The controls' churn rate, for the contact group's mix of dates. */
  public double controlRate() {
    return (contact.churned() + saved) / contact.customers();
  }

  /** Empty until it is clear that contact keeps anyone. */
  public Optional<SaveRate> saveRate() {
    return clear && saved > 0
        ? Optional.of(new SaveRate(shareOf(saved), shareOf(savedLow), shareOf(savedHigh)))
        : Optional.empty();
  }

  private double shareOf(double saves) {
    return saves / (contact.churned() + saves);
  }

  /** The verdict first. */
  public List<String> sentences() {
    if (!measured()) {
      return List.of(
          contact.customers() + control.customers() == 0
              ? outlook.describeWait(warning != null)
              : "Nothing can be measured until both groups have picks whose outcome is known.");
    }
    List<String> lines = new ArrayList<>(List.of(verdict(), rates()));
    double points = 100.0 / contact.customers();
    lines.add(
        Words.format(
            "That is an effect of %.2f points (%.2f to %.2f).",
            saved * points, savedLow * points, savedHigh * points));
    if (!clear && outlook != null) {
      outlook.describeNeed().ifPresent(lines::add);
    }
    return lines;
  }

  private String rates() {
    String contacted = Words.percent(contactRate());
    String alone = Words.percent(controlRate());
    if (outlook == null) {
      return Words.format(
          "Of %,d in the contact group %s left, and of %,d left alone %s.",
          contact.customers(), contacted, control.customers(), alone);
    }
    boolean plain = alone.equals(Words.percent((double) control.churned() / control.customers()));
    return "Of %s in the contact group %s left, and of %s left alone %s%s."
        .formatted(
            contact.picks(),
            contacted,
            control.picks(),
            alone,
            plain ? "" : ", weighted to the same mix of dates");
  }

  private String verdict() {
    if (!clear) {
      return "It is not %s whether contact saves anyone: about %s, in a 95%% interval of %s."
          .formatted(
              outlook == null ? "clear" : "clear yet",
              outlook == null
                  ? Words.rounded(saved)
                  : Words.counted(Math.round(saved), "departure") + " put off",
              range(savedLow, savedHigh));
    }
    long count = Math.abs(Math.round(saved));
    String interval = saved > 0 ? range(savedLow, savedHigh) : range(-savedHigh, -savedLow);
    if (outlook == null) {
      return (saved > 0 ? "Contact saved about %s" : "Contact drove about %s away")
              .formatted(Words.counted(count, "customer"))
          + " (95% interval: "
          + interval
          + ").";
    }
    // Someone who is kept for one horizon may leave in the next, or be picked and kept again.
    return "Contact %s about %s (95%% interval: %s), counting the %s after each pick."
        .formatted(
            saved > 0 ? "put off" : "brought on",
            Words.counted(count, "departure"),
            interval,
            Words.counted(horizon, "day"));
  }

  /** Such as "-12 to 1,040". */
  public static String range(double low, double high) {
    return Words.rounded(low) + " to " + Words.rounded(high);
  }
}
