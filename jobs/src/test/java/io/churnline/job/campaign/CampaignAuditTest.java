package io.churnline.job.campaign;

import io.churnline.cli.simulate.World;
import io.churnline.cli.simulate.World.Member;
import io.churnline.job.campaign.CampaignResults.Revenue;
import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.MonitoringStamp.Tally;
import io.churnline.model.effect.Saves;
import io.churnline.testing.Audit;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Campaigns that are read after every date. The horizon is one simulated day, and everyone is
 * picked on each, so whoever stays is picked again.
 */
@Tag("audit")
class CampaignAuditTest {
  private static final long SEEDS = 410_000;

  /**
   * @param keeps the true save rate
   * @param share of controls, by date
   * @param churn what the risk is multiplied by, by date
   */
  record Setting(
      String name,
      int picks,
      int dates,
      double risk,
      double keeps,
      double sigma,
      IntToDoubleFunction share,
      IntToDoubleFunction churn) {
    static Setting steady(
        String name, int picks, int dates, double risk, double keeps, double sigma) {
      return new Setting(name, picks, dates, risk, keeps, sigma, date -> 0.2, date -> 1);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  private static final class Campaign {
    final Setting setting;
    final long seed;
    final World world;
    final CampaignTotals totals = new CampaignTotals();
    int date;
    double saves;
    double revenue;
    double contactRisk;
    double valueLost;
    double valueKept;
    boolean savesHeld = true;
    boolean revenueHeld = true;
    boolean possible = true;

    Campaign(Setting setting, long seed) {
      this.setting = setting;
      this.seed = seed;
      this.world =
          World.of(setting.picks(), seed)
              .churn(setting.risk(), 1)
              .spread(0.5)
              .valueSigma(setting.sigma());
    }

    Campaign run(int dates) {
      for (int end = date + dates; date < end; date++) {
        pick(setting.share().applyAsDouble(date));
        read();
      }
      return this;
    }

    private void pick(double share) {
      List<Member> picks = world.scaleChurn(setting.churn().applyAsDouble(date)).customers();
      Map<String, Group> groups =
          RandomAssignment.deal(
              picks.stream().map(one -> "" + one.id()).toList(), share, seed + " " + date);
      List<Member> contact =
          picks.stream().filter(one -> groups.get("" + one.id()) == Group.CONTACT).toList();
      List<Member> control =
          picks.stream().filter(one -> groups.get("" + one.id()) == Group.CONTROL).toList();
      contact.forEach(one -> one.contact(1, setting.keeps()));
      world.run(1);
      totals.add(new Picks(tally(contact), tally(control)), share);
      saves += sum(contact, Member::saved);
      revenue += sum(contact, one -> one.saved() * one.value());
      contactRisk += sum(contact, one -> one.trueRisk(1));
      valueLost += sum(contact, one -> one.hasLeft() ? one.value() : 0);
      valueKept += sum(contact, one -> one.hasLeft() ? 0 : one.value());
    }

    private void read() {
      Saves.Interval count = totals.interval();
      long left = totals.contact().churned();
      savesHeld &= count.low() <= saves && saves <= count.high();
      possible &= count.low() >= -left && count.high() <= totals.contact().customers() - left;
      Revenue value = totals.revenue(null);
      if (value != null) {
        double rounding = 1e-6;
        revenueHeld &=
            value.savedLow() - rounding <= revenue && revenue <= value.savedHigh() + rounding;
        possible &=
            value.savedLow() >= -valueLost - rounding && value.savedHigh() <= valueKept + rounding;
      }
    }

    CampaignResults results() {
      Saves all = totals.departures();
      Saves.Interval interval = totals.interval();
      return new CampaignResults(
          totals.contact(),
          totals.control(),
          all.estimate(),
          interval.low(),
          interval.high(),
          interval.excludesZero(),
          null,
          null,
          null,
          "risk",
          null,
          1);
    }
  }

  private static Tally tally(List<Member> group) {
    List<Member> left = group.stream().filter(Member::hasLeft).toList();
    return new Tally(
        group.size(),
        group.size(),
        left.size(),
        sum(group, one -> one.trueRisk(1)),
        sum(left, Member::value),
        sum(left, one -> one.value() * one.value()),
        Map.of(),
        0L,
        sum(group, Member::value),
        sum(group, one -> one.value() * one.value()));
  }

  private static double sum(List<Member> group, ToDoubleFunction<Member> figure) {
    return group.stream().mapToDouble(figure).sum();
  }

  static Stream<Setting> usual() {
    return Stream.of(
        new Setting(
            "contact does nothing; control falls from 0.5 to 0.1 as the risk falls",
            40,
            60,
            0.24,
            0,
            1,
            date -> date < 20 ? 0.5 : 0.1,
            date -> date < 20 ? 1 : 0.4),
        Setting.steady(
            "contact keeps half; 20 picks on 120 dates; values of sigma 1.5",
            20,
            120,
            0.25,
            0.5,
            1.5));
  }

  static Stream<Setting> harder() {
    return Stream.of(
        Setting.steady(
            "contact keeps half; 20 picks a day for a year; values of sigma 1",
            20,
            365,
            0.25,
            0.52,
            1),
        Setting.steady(
            "contact keeps half; 20 picks a day for a year; values of sigma 1.5",
            20,
            365,
            0.25,
            0.52,
            1.5),
        Setting.steady(
            "contact does nothing; 20 picks a day for a year; values of sigma 1.5",
            20,
            365,
            0.25,
            0,
            1.5),
        Setting.steady("contact does nothing; 3 picks a day for a year", 3, 365, 0.3, 0, 1),
        Setting.steady("contact does nothing; 1% of the picks leave", 50, 200, 0.01, 0, 1.5),
        Setting.steady(
            "contact keeps 9 in 10; 60% of the picks would leave", 20, 200, 0.6, 0.9, 1.5),
        new Setting(
            "contact keeps half; control falls from 0.5 to 0.03 as the risk rises sixfold",
            40,
            150,
            0.05,
            0.5,
            1.5,
            date -> date < 100 ? 0.5 : 0.03,
            date -> date < 100 ? 1 : 6),
        new Setting(
            "contact keeps a third; control rises from 0.05 to 0.5 as the risk falls",
            40,
            150,
            0.4,
            0.33,
            1,
            date -> date < 30 ? 0.05 : 0.5,
            date -> date < 30 ? 1 : 0.15),
        new Setting(
            "contact does nothing; control and the risk swing together, every day",
            20,
            365,
            0.2,
            0,
            1.5,
            date -> 0.3 + 0.25 * Math.sin(date / 20.0),
            date -> 1 + 0.8 * Math.sin(date / 20.0)));
  }

  @ParameterizedTest
  @MethodSource("usual")
  void everyFigureHoldsItsTruthOnEveryDay(Setting setting) {
    Audit saves =
        Audit.of("Departures put off, and the effect in points, read daily", setting.name());
    Audit revenue = Audit.of("Revenue saved, read daily", setting.name());
    Audit control = Audit.of("Churn rate of the controls", setting.name());
    Audit contact = Audit.of("Churn rate of the contact group", setting.name());
    Audit predicted = Audit.of("Predicted churn rate of the controls", setting.name());
    Audit impossible = Audit.of("An interval beyond what is possible", setting.name());
    Audit.repeat(
        SEEDS,
        seed -> {
          Campaign campaign = new Campaign(setting, seed).run(setting.dates());
          CampaignResults results = campaign.results();
          double risk = campaign.contactRisk / results.contact().customers();
          saves.estimate(results.saved(), campaign.saves).held(campaign.savesHeld);
          revenue
              .estimate(campaign.totals.revenue(null).saved(), campaign.revenue)
              .held(campaign.revenueHeld);
          control.estimate(results.controlRate(), risk);
          contact.estimate(results.contactRate(), risk * (1 - setting.keeps()));
          predicted.estimate(campaign.totals.expectedRate(), risk);
          impossible.claim(!campaign.possible);
        });
    saves.assertUnbiased().assertCovers95();
    revenue.assertUnbiased().assertCovers95();
    Stream.of(control, contact, predicted).forEach(Audit::assertUnbiased);
    impossible.assertClaimedAtMost(0);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("harder")
  void soItDoesInHarderSettings(Setting setting) {
    everyFigureHoldsItsTruthOnEveryDay(setting);
  }

  @Test
  void aContactThatWorksIsFoundWithItsSaveRate() {
    Setting setting =
        Setting.steady(
            "25% against 12%, after 3,000 picks; values of sigma 1", 100, 30, 0.25, 0.52, 1);
    Audit early = Audit.of("\"Contact put off departures\"", "25% against 12%, after 1,500 picks");
    Audit revenue = Audit.of("Revenue saved is above zero", setting.name());
    Audit rate = Audit.of("Save rate", setting.name());
    Audit.repeat(
        SEEDS + 1000,
        seed -> {
          Campaign campaign = new Campaign(setting, seed);
          early.claim(campaign.run(15).results().clear());
          revenue.claim(campaign.run(15).totals.revenue(null).savedLow() > 0);
          double truth = campaign.saves / (campaign.saves + campaign.totals.contact().churned());
          campaign
              .results()
              .saveRate()
              .ifPresent(
                  seen ->
                      rate.estimate(seen.estimate(), truth)
                          .interval(seen.low(), seen.high(), truth));
        });
    early.assertClaimedAtLeast(0.9);
    revenue.assertClaimedAtLeast(0.6);
    rate.assertUnbiased().assertCovers95();
  }

  @Test
  void theOutlookNamesThePicksThatGiveAnEvenChance() {
    Setting first =
        Setting.steady("at the save rate that it names; after 200 picks", 50, 4, 0.25, 0.4, 1);
    Audit outlook = Audit.of("Share of campaigns that are clear after picks_needed", first.name());
    Audit.repeat(
        SEEDS + 2000,
        seed -> {
          Saves sofar = new Campaign(first, seed).run(first.dates()).totals.departures();
          Outlook said = Outlook.of(0, null, sofar, 0.25, new Outlook.Pace(350, 0.2, 1));
          // Longer waits take too long to simulate, and the simulated contact harms no one.
          if (said.picksNeeded() != null && said.picksNeeded() < 5_000 && said.forSaveRate() > 0) {
            Setting rest =
                Setting.steady(
                    "",
                    said.picksNeeded().intValue(),
                    1,
                    sofar.controlRate(),
                    said.forSaveRate(),
                    1);
            Saves more = new Campaign(rest, -seed).run(1).totals.departures();
            Saves all = sofar.plus(more.contact(), more.control().times(1 / 4.0), 0.2);
            outlook.claim(all.dailyInterval().excludesZero());
          }
        });
    outlook.assertClaimedAtLeast(0.45);
  }
}
