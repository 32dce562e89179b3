package io.churnline.job.report.sections;

import io.churnline.job.report.facts.RankedList;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.Section;
import io.churnline.support.Words;
import java.util.List;

/** For amounts: how much of the total the top of the list holds. */
final class TotalsSection {
  private TotalsSection() {}

  static Section of(RankedList list) {
    Section section = new Section("contact", "Where to look first");
    List<RankedList.Total> totals = list.runningTotals();
    double rows = (double) list.survey().rows();
    double all = list.total(RankedList.PREDICTED);
    RankedList.Total tenth =
        totals.stream().filter(total -> 10.0 * total.rows() >= rows).findFirst().orElseThrow();
    section.say(
        "%s of the predicted total is in the top %s of %s."
            .formatted(
                Display.percent(tenth.predicted() / all),
                Words.number(tenth.rows()),
                Words.counted(list.survey().rows(), "row")));
    String share = "Share of the predicted total";
    Chart chart =
        Chart.lines("Share of the rows, largest first", Unit.WHOLE, share, Unit.SHARE)
            .line("Predicted", Style.MAIN, totals, t -> t.rows() / rows, t -> t.predicted() / all)
            .baseline("If all were equal", 0, 0, 1, 1);
    section.add("Share of the total", "What the largest predictions add up to.", chart);
    return section;
  }
}
