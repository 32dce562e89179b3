package io.churnline.job.report.sections;

import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.RankedList;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.model.card.Curves;
import io.churnline.model.card.ModelCard;
import io.churnline.pipeline.spec.Metric;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** How far down the list it pays to go. */
final class ContactSection {
  // Only starting points: the page asks the reader for their own.
  private static final double USUAL_VALUE = 100;
  private static final double OFFER_SHARE_OF_VALUE = 0.05;
  private static final String SAVE_PERCENT = "30";
  // Lift among fewer than this share of the list is mostly noise.
  private static final double LEAST_SHARE_FOR_LIFT = 0.02;

  private final Facts facts;
  private final RankedList list;

  ContactSection(Facts facts, RankedList list) {
    this.facts = facts;
    this.list = list;
  }

  Section build() {
    Section section = new Section("contact", "Whom to contact");
    ModelCard card = facts.card().orElseThrow();
    List<Curves.Cut> cuts = card.curves().cuts();
    double lift = card.chosen().validation().value(Metric.LIFT);
    if (Double.isFinite(lift)) {
      section.say(
          "In validation, the top tenth of the list held %s of those who left: %s as many as a random tenth."
              .formatted(Display.percent(lift / 10), Display.times(lift)));
    }
    section.add(
        Panel.of(
                "Expected profit",
                "Each customer contacted costs one offer. Of those who would have left, some are saved and keep their value.",
                profit())
            .widened());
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
    return section;
  }

  private Panel.Profit profit() {
    double declared = list.total(RankedList.VALUE_AT_RISK) / list.total(RankedList.PREDICTED);
    double value = declared > 0 ? declared : USUAL_VALUE;
    String contacted = "Customers contacted, from the top of the list";
    String title = "Expected profit";
    List<RankedList.Total> totals = list.runningTotals();
    Chart curve =
        Chart.lines(contacted, Unit.COUNT, title, Unit.NUMBER)
            .line(title, Style.MAIN, totals, t -> (double) t.rows(), RankedList.Total::predicted);
    return new Panel.Profit(
        plain(OFFER_SHARE_OF_VALUE * value, 2), plain(value, 3), SAVE_PERCENT, curve);
  }

  private static String plain(double number, int digits) {
    return BigDecimal.valueOf(number)
        .round(new MathContext(digits))
        .stripTrailingZeros()
        .toPlainString();
  }
}
