package io.churnline.job.report.sections;

import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.RankedList;
import io.churnline.job.report.facts.ScoreScale;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.Section;
import io.churnline.model.card.ModelCard;
import io.churnline.pipeline.spec.AmountSpec.Goal;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.target.Target;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.Function;

/**
 * How the report shows one kind of prediction.
 *
 * @param action makes the section on what to do with the list
 * @param validation adds how a model validated
 * @param metrics those by which candidates are compared
 * @param format of a mean of scores or of labels
 */
public record Presentation(
    ScoreScale scale,
    Function<Facts, TodaySection> today,
    BiFunction<Facts, RankedList, Section> action,
    Function<Facts, TrackingSection> tracking,
    BiConsumer<Section, ModelCard> validation,
    List<Metric> metrics,
    DoubleFunction<String> format,
    Headings headings) {

  /** Those of tables that sum up scores or labels by group. */
  record Headings(String score, String meanLabel, String rows, String meanScore, String sum) {}

  public static Presentation of(Target target) {
    return switch (target.prediction()) {
      case PROBABILITY ->
          new Presentation(
              ScoreScale.RATE,
              TodaySection.OfRisks::new,
              (facts, list) -> new ContactSection(facts, list).build(),
              TrackingSection.OfRisks::new,
              ValidationPanels::addChurn,
              List.of(Metric.ROC_AUC, Metric.PR_AUC, Metric.F1, Metric.LIFT),
              Display::percent,
              new Headings("Risk", "Churn rate", "Customers", "Mean risk", "Flagged"));
      case AMOUNT ->
          new Presentation(
              ScoreScale.AMOUNT,
              TodaySection.OfAmounts::new,
              (facts, list) -> TotalsSection.of(list),
              TrackingSection.OfAmounts::new,
              (section, card) ->
                  ValidationPanels.addAmounts(section, card, target.goal() == Goal.MEAN),
              List.of(Metric.MAE, Metric.RMSE, Metric.R2),
              Display::number,
              new Headings("Amount", "Mean amount", "Rows", "Mean", "Total"));
    };
  }

  Cell cell(double mean) {
    return Cell.number(mean, format.apply(mean));
  }
}
