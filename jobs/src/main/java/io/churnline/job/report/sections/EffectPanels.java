package io.churnline.job.report.sections;

import io.churnline.job.report.facts.ContactList;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Listing;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.model.effect.EffectCard;
import io.churnline.support.Words;
import java.util.List;

/** Whom contact helps, and whom it drives away. */
final class EffectPanels {
  private EffectPanels() {}

  static void addTo(Section section, EffectCard card, ContactList list) {
    section.say(card.ranking());
    List<EffectCard.Step> qini = card.qini();
    section.add(
        "Qini curve",
        "Of 1,000 held-out customers, how many are saved by contacting the top of each ranking.",
        Chart.lines("Share contacted", Unit.WHOLE, "Saved per 1,000", Unit.NUMBER)
            .line("By effect", Style.MAIN, qini, EffectCard.Step::share, EffectCard.Step::byEffect)
            .line("By risk", Style.SECOND, qini, EffectCard.Step::share, EffectCard.Step::byRisk)
            .baseline("Random", 0, 0, 1, qini.get(qini.size() - 1).byEffect()));
    section.add(
        "Predicted and measured effect",
        "By how much contact lowered the churn rate of held-out customers.",
        Chart.bars(
                "Fifth, highest effects first",
                Chart.numbered(card.fifths().size()),
                "Effect",
                Unit.SHARE)
            .bar("Predicted", Style.MAIN, card.fifths(), EffectCard.Band::predicted)
            .bar("Measured", Style.SECOND, card.fifths(), EffectCard.Band::measured));
    if (!card.drivesSomeAway()) {
      section.say("There is no clear sign that contact drives anyone away.");
      return;
    }
    EffectCard.Band evidence = card.negative();
    String rise =
        Words.format(
            "Among %,d held-out customers like them, it raised churn by %.1f points, give or take %.1f.",
            evidence.rows(), -100 * evidence.measured(), 100 * evidence.margin());
    section.say(
        "Contact seems to raise the risk of %s on today's list."
            .formatted(Words.counted(list.negative(), "customer")));
    HtmlTable grid =
        new Listing<>(list.drivenAway())
            .column("Customer", each -> Cell.text(each.id()).looking("id"))
            .column("Risk if left alone", each -> Cell.percent(each.risk()))
            .column("Risk if contacted", each -> Cell.percent(each.risk() - each.effect()))
            .table()
            .looking("list");
    section.add(
        Panel.of("Better left alone", "Those whose risk contact raises most. " + rise, grid)
            .widened());
  }
}
