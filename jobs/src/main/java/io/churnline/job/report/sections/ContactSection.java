package io.churnline.job.report.sections;

import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.campaign.CampaignResults.SaveRate;
import io.churnline.job.periods.Lifetime;
import io.churnline.job.report.facts.ContactList;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.RankedList;
import io.churnline.job.report.facts.RankedList.Total;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.model.card.ModelCard;
import io.churnline.model.metrics.Curves;
import io.churnline.pipeline.spec.Flag;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;

/** How far down the list it pays to go. */
final class ContactSection {
  // Only starting points: the page asks the reader for their own.
  private static final double USUAL_VALUE = 100;
  private static final double OFFER_SHARE_OF_VALUE = 0.05;
  private static final double USUAL_SAVE_RATE = 0.3;
  // Lift among fewer than this share of the list is mostly noise.
  private static final double LEAST_SHARE_FOR_LIFT = 0.02;

  private final Facts facts;
  private final RankedList list;
  private final Flag.Profit declared;
  private final OptionalDouble measured;
  private final List<Total> steps;
  private final Total flagged;

  ContactSection(Facts facts, RankedList list) {
    this.facts = facts;
    this.list = list;
    this.declared = facts.inputs().pipeline().train().profit().orElse(null);
    this.measured =
        facts.results().filter(CampaignResults::clear).stream()
            .mapToDouble(results -> results.saveRate().map(SaveRate::estimate).orElse(0.0))
            .findAny();
    this.steps = facts.contacts().map(ContactList::steps).orElseGet(list::runningTotals);
    this.flagged =
        facts
            .contacts()
            .map(ContactList::flagged)
            .orElseGet(() -> top(steps, Math.round(list.total(RankedList.FLAGGED))));
  }

  Section build() {
    Section section = new Section("contact", "Whom to contact");
    section.add(Panel.of("Expected profit", profitNote(), profit()).widened());
    facts
        .effect()
        .ifPresent(card -> EffectPanels.addTo(section, card, facts.contacts().orElseThrow()));
    if (!facts.rankedByEffect()) {
      addRiskRanking(section);
    }
    return section;
  }

  private void addRiskRanking(Section section) {
    ModelCard card = facts.card().orElseThrow();
    List<Curves.Cut> cuts = card.curves().cuts();
    double lift = card.chosen().validation().value(Metric.LIFT);
    if (Double.isFinite(lift)) {
      section.say(
          "In validation, the top tenth of the list held %s of those who left: %s as many as a random tenth."
              .formatted(Display.percent(lift / 10), Display.times(lift)));
    }

    section.add(
        "Gain",
        "The share of all leavers that the top of the list reached in validation.",
        Chart.lines("Share of the list contacted", Unit.WHOLE, "Leavers reached", Unit.WHOLE)
            .line("Model", Style.MAIN, cuts, Curves.Cut::flagged, Curves.Cut::recall)
            .baseline("Random", 0, 0, 1, 1));
    List<Curves.Cut> steady =
        cuts.stream().filter(cut -> cut.flagged() >= LEAST_SHARE_FOR_LIFT).toList();
    section.add(
        "Lift",
        "How many times more leavers that is than a random choice reaches.",
        Chart.lines("Share of the list contacted", Unit.WHOLE, "Lift", Unit.COUNT)
            .line("Model", Style.MAIN, steady, Curves.Cut::flagged, c -> c.recall() / c.flagged())
            .baseline("Random", 0, 1, 1, 1));
  }

  private String profitNote() {
    String rate =
        facts.rankedByEffect()
            ? "The share saved is what the model of the effect expects."
            : measured.isPresent()
                ? "The share saved is measured, against those who were left alone."
                : "The share saved is a guess until a control group has measured it.";
    String value =
        paysMonthly()
            ? " The value starts at a month's payment, times the %.1f months that those to contact would stay at their risk."
            : "";
    return "Each customer contacted costs one offer. Of those who would have left, some are saved and keep their value. "
        + rate
        + Words.format(value, monthsToStay())
        + (declared == null
            ? " The cost is not known. It starts at whatever makes today's list the most profitable, so the peak is no evidence for the list."
            : "");
  }

  /** Whether the only value that is known of a customer is what they pay a month. */
  private boolean paysMonthly() {
    return declared == null && facts.inputs().valueIsMonthly() && meanValue() > 0;
  }

  private double meanValue() {
    return list.total(RankedList.VALUE_AT_RISK) / list.total(RankedList.PREDICTED);
  }

  /** By the risk of those to contact, who will not stay as long as the average customer. */
  private double monthsToStay() {
    if (!paysMonthly()) {
      return 1;
    }
    Total judged = flagged.rows() > 0 ? flagged : steps.get(steps.size() - 1);
    return Lifetime.months(
        judged.predicted() / judged.rows(), facts.inputs().pipeline().window().days());
  }

  private Panel.Profit profit() {
    double value =
        declared != null
            ? declared.customerValue()
            : meanValue() > 0 ? meanValue() * monthsToStay() : USUAL_VALUE;
    double saveRate = Math.max(0, saveRate());
    // The page multiplies by the save rate, which the reader may change.
    ToDoubleFunction<Total> leavers =
        facts.rankedByEffect() && saveRate > 0
            ? total -> total.effect() / saveRate
            : Total::predicted;
    String title = "Expected profit";
    Chart curve =
        Chart.lines("Customers contacted, from the top of the list", Unit.COUNT, title, Unit.NUMBER)
            .line(title, Style.MAIN, steps, total -> (double) total.rows(), leavers)
            .line(
                "Flagged", Style.SECOND, List.of(flagged), total -> (double) total.rows(), leavers);
    String cost =
        declared != null
            ? Words.plain(declared.offerCost(), 12)
            : Words.plain(
                value * (flagged.rows() == 0 ? OFFER_SHARE_OF_VALUE : saveRate * lastOf(leavers)),
                2);
    return new Panel.Profit(
        cost, Words.plain(value, declared == null ? 3 : 12), Words.plain(100 * saveRate, 3), curve);
  }

  /** What one more customer adds where the flagged end. */
  private double lastOf(ToDoubleFunction<Total> leavers) {
    int last =
        (int)
            Math.min(
                steps.size() - 1L,
                steps.stream().filter(step -> step.rows() < flagged.rows()).count());
    Total to = steps.get(last);
    Total from = steps.get(last - 1);
    return Math.max(0, leavers.applyAsDouble(to) - leavers.applyAsDouble(from))
        / Math.max(1, to.rows() - from.rows());
  }

  private double saveRate() {
    if (facts.rankedByEffect() && flagged.predicted() > 0) {
      return flagged.effect() / flagged.predicted();
    }
    return measured.orElse(declared == null ? USUAL_SAVE_RATE : declared.saveRate());
  }

  /** The total of the first rows, between the steps on either side. */
  private static Total top(List<Total> steps, long rows) {
    double[] x = steps.stream().mapToDouble(step -> (double) step.rows()).toArray();
    double[] y = steps.stream().mapToDouble(Total::predicted).toArray();
    return new Total(
        rows,
        new LinearInterpolator().interpolate(x, y).value(Math.min((double) rows, x[x.length - 1])),
        0);
  }
}
