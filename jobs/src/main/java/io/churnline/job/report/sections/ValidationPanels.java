package io.churnline.job.report.sections;

import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.model.card.ModelCard;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Confusion;
import io.churnline.model.metrics.Curves;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.spec.Metric;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** How the chosen candidate did on its validation rows. */
final class ValidationPanels {

  private ValidationPanels() {}

  static void addChurn(Section section, ModelCard card) {
    ChurnMetrics metrics = (ChurnMetrics) card.chosen().validation();
    Stream.of(Metric.ROC_AUC, Metric.PRECISION, Metric.RECALL, Metric.LIFT)
        .forEach(metric -> addFigure(section, card, metric));
    List<Curves.Cut> cuts = card.curves().cuts();
    double rate = (double) metrics.churners() / metrics.rows();
    section.add(
        "ROC curve",
        "The closer to the top left corner, the better.",
        Chart.lines("Stayers flagged", Unit.WHOLE, "Leavers flagged", Unit.WHOLE)
            .line("Model", Style.MAIN, cuts, Curves.Cut::falsePositiveRate, Curves.Cut::recall)
            .baseline("Guessing", 0, 0, 1, 1));
    List<Curves.Cut> flagging = cuts.stream().filter(cut -> cut.flagged() > 0).toList();
    section.add(
        "Precision and recall",
        "To reach more leavers, one has to bother more stayers.",
        Chart.lines("Recall", Unit.WHOLE, "Precision", Unit.WHOLE)
            .line("Model", Style.MAIN, flagging, Curves.Cut::recall, Curves.Cut::precision)
            .baseline("Guessing", 0, rate, 1, rate));
    section.add(calibration(card.curves()));
    section.add(confusion(metrics.flags()));
  }

  private static Panel calibration(Curves curves) {
    List<ScoreCounts.Bin> bins = curves.calibration();
    double repeats = Objects.requireNonNullElse(curves.repeats(), 1.0);
    double highest = bins.stream().mapToDouble(ScoreCounts.Bin::predicted).max().orElse(1);
    // One line, out below the diagonal and back above it.
    record Edge(double predicted, double observed) {}
    Deque<Edge> edges = new ArrayDeque<>(List.of(new Edge(highest, Double.NaN)));
    for (int i = bins.size() - 1; i >= 0; i--) {
      double risk = bins.get(i).predicted();
      ScoreCounts.Range chance = bins.get(i).rangeOfChance(repeats);
      edges.addFirst(new Edge(risk, chance.low()));
      edges.addLast(new Edge(risk, chance.high()));
    }
    return Panel.of(
        "Calibration",
        "Of those with a risk of 30%, about 30% should leave. Chance alone seldom puts a point outside the range.",
        Chart.lines("Predicted risk", Unit.SHARE, "Left", Unit.SHARE)
            .line("Model", Style.MAIN, bins, ScoreCounts.Bin::predicted, ScoreCounts.Bin::observed)
            .line("Range of chance", Style.SECOND_DASHED, edges, Edge::predicted, Edge::observed)
            .baseline("Perfect", 0, 0, highest, highest));
  }

  private static Panel confusion(ChurnMetrics.Flags flags) {
    Confusion counts = flags.confusion();
    HtmlTable grid =
        HtmlTable.of("", "Flagged", "Not flagged")
            .looking("confusion")
            .row(
                perClass("Left", flags.churners()),
                Cell.count(counts.truePositives()).looking("right").with("found"),
                Cell.count(counts.falseNegatives()).looking("wrong").with("missed"))
            .row(
                perClass("Stayed", flags.stayers()),
                Cell.count(counts.falsePositives()).looking("wrong").with("bothered"),
                Cell.count(counts.trueNegatives()).looking("right").with("left alone"));
    return Panel.of(
        "Confusion matrix",
        "Weighted F1 %s, balanced accuracy %s."
            .formatted(Display.score(flags.weightedF1()), Display.score(flags.balancedAccuracy())),
        grid);
  }

  private static Cell perClass(String name, ChurnMetrics.PerClass figures) {
    return Cell.text(name)
        .with("precision " + Display.percent(figures.precision()))
        .with("recall " + Display.percent(figures.recall()));
  }

  /**
   * @param levelled true where the goal is the total, to which predictions are then scaled
   */
  static void addAmounts(Section section, ModelCard card, boolean levelled) {
    AmountMetrics metrics = (AmountMetrics) card.chosen().validation();
    addFigure(section, card, Metric.MAE);
    addFigure(section, card, Metric.RMSE);
    section.figure(
        "Inside the interval", Display.percent(Measures.coverage(metrics)), "the aim is 80%");
    List<Curves.Decile> deciles = card.curves().deciles();

    double actual = deciles.stream().mapToDouble(each -> each.rows() * each.actual()).sum();
    String totals =
        Display.number(metrics.totalRatio() * actual)
            + " of "
            + Display.number(actual)
            + (levelled ? ", before it was corrected" : "");
    section.figure("Predicted over true total", Display.percent(metrics.totalRatio()), totals);
    DoubleSummaryStatistics range =
        deciles.stream().mapToDouble(Curves.Decile::predicted).summaryStatistics();
    section.add(
        "Predicted against actual",
        "Each point is the mean of a tenth of the validation rows.",
        Chart.lines("Predicted", Unit.COUNT, "Actual", Unit.COUNT)
            .line("Model", Style.MAIN, deciles, Curves.Decile::predicted, Curves.Decile::actual)
            .baseline("Perfect", range.getMin(), range.getMin(), range.getMax(), range.getMax()));
    section.add(
        "Error by decile",
        "From the smallest predictions to the largest.",
        Chart.bars("Decile", Chart.numbered(deciles.size()), "Mean absolute error", Unit.COUNT)
            .bar("Mean absolute error", Style.MAIN, deciles, Curves.Decile::absoluteError));
  }

  private static void addFigure(Section section, ModelCard card, Metric metric) {
    section.figure(
        Measures.title(metric),
        Measures.text(card.chosen().validation(), metric),
        card.baseline().name() + ": " + Measures.text(card.baseline().validation(), metric));
  }
}
