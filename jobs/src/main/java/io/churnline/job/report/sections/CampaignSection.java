package io.churnline.job.report.sections;

import io.churnline.job.campaign.CampaignHistory;
import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.Section;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableMap;

/** What contact has done, measured against the customers who were left alone. */
final class CampaignSection {
  // Fewer mistakes than this share of the controls hardly move the figures.
  private static final double MANY_MISTAKES = 0.05;
  private static final String INTERVAL = "95% interval: ";

  private final Facts facts;
  private final CampaignResults results;
  private final boolean past;
  private final Section section;

  CampaignSection(Facts facts, CampaignResults results) {
    this.facts = facts;
    this.results = results;
    this.past = results.outlook() == null;
    this.section = new Section("campaign", past ? "The experiment" : "The campaign");
  }

  Section build() {
    results.sentences().forEach(section::say);
    if (results.warning() != null) {
      section.warn(results.warning());
    }
    if (results.measured()) {
      addSaves();
    }
    if (results.reached() != null) {
      addReach(results.reached());
    }
    if (results.measured() && !past) {
      addHistory(facts.inputs().campaign());
    }
    return section;
  }

  private void addSaves() {

    section.figure(
        past ? "Customers saved" : "Departures put off",
        Words.rounded(results.saved()),
        INTERVAL + CampaignResults.range(results.savedLow(), results.savedHigh()));
    CampaignResults.Revenue revenue = results.revenue();
    if (revenue != null) {
      section.figure(
          "Revenue saved",
          Words.rounded(revenue.saved()),
          INTERVAL + CampaignResults.range(revenue.savedLow(), revenue.savedHigh()));
      section.say(
          ValueAtRisk.isKnown(facts.inputs().pipeline())
              ? "Revenue saved is one month's payment for each departure put off."
              : "Revenue saved is the customer's value for each departure put off.");
    }
    results.saveRate().ifPresent(this::addSaveRate);
    if (!past) {
      section.figure(
          "Picks measured",
          Words.number(results.contact().customers() + results.control().customers()),
          Words.number(results.outlook().waiting()) + " more await their outcome");
    }
  }

  private void addSaveRate(CampaignResults.SaveRate rate) {
    String range = Display.percent(rate.low()) + " to " + Display.percent(rate.high());
    String note = "Of those who would have left. " + INTERVAL + range;
    section.figure("Save rate", Display.percent(rate.estimate()), note);
  }

  private void addReach(CampaignResults.Reached reached) {
    section.figure(
        "Reached",
        Words.number(reached.contact()),
        "Of " + Words.number(reached.ofContact()) + " picked for contact");
    section.figure(
        "Contacted by mistake",
        Words.number(reached.control()),
        "Of " + Words.counted(reached.ofControl(), "control"));
    if (reached.control() > MANY_MISTAKES * reached.ofControl()) {
      section.warn(
          Display.percent((double) reached.control() / reached.ofControl())
              + " of the controls were contacted, so the saves are understated. Contact only those whose group is 'contact'.");
    }
  }

  private void addHistory(CampaignHistory history) {
    NavigableMap<LocalDate, CampaignHistory.Saved> saved = history.savedByDate();
    if (saved.size() < 2) {
      return;
    }
    section.add(
        "Departures put off so far",
        "By the date of the picks. The interval stays valid however often you look.",
        Chart.overTime("Departures", Unit.NUMBER)
            .byDate("Put off", Style.MAIN, saved, CampaignHistory.Saved::estimate)
            .byDate("At most", Style.MAIN_DASHED, saved, each -> each.interval().high())
            .byDate("At least", Style.SECOND_DASHED, saved, each -> each.interval().low())
            .byDate("No effect", Style.BASELINE, saved, each -> 0));
    section.add(
        "Churn by group",
        "The prediction is the risk if left alone, so it should match the controls.",
        Chart.bars(
                null, List.of("Predicted", "Controls", "Contact group"), "Churn rate", Unit.SHARE)
            .bar(
                "Churn rate",
                Style.MAIN,
                List.of(history.expectedOfControls(), results.controlRate(), results.contactRate()),
                rate -> rate));
  }
}
