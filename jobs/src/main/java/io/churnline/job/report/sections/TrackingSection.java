package io.churnline.job.report.sections;

import io.churnline.job.monitor.Alarm;
import io.churnline.job.monitor.Alarms;
import io.churnline.job.monitor.Monitoring;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Listing;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Tenth;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.function.ToDoubleFunction;

/** Published scores against what then happened, and each cohort against the training data. */
abstract class TrackingSection {
  private static final int MOST_DATES = 400;

  /**
   * @param figure what the first of the {@code metrics} is called in a sentence
   * @param mean what the mean of the labels is called
   */
  private record Terms(String row, String figure, List<Metric> metrics, String mean, Unit unit) {}

  private final Terms terms;
  private final ReportInputs inputs;
  private final Monitoring monitoring;
  final NavigableMap<LocalDate, Outcome> outcomes;
  final String baseline;
  private final Section section = new Section("tracking", "Is it still right?");

  private TrackingSection(Facts facts, Terms terms) {
    this.terms = terms;
    this.inputs = facts.inputs();
    this.monitoring = inputs.monitoring();
    this.outcomes = latest(monitoring.outcomes());
    this.baseline =
        Display.sentence(facts.card().map(card -> card.baseline().name()).orElse("no model"));
  }

  /** Adds a row for each metric, and returns what their baseline is. */
  abstract String addMetrics(HtmlTable grid, Outcome outcome);

  abstract List<Panel> trends();

  abstract Cell baselineOf(Outcome outcome);

  Section build() {
    if (!monitoring.raised().isEmpty()) {
      section.say("Perhaps not.");
    } else if (!outcomes.isEmpty()) {
      section.say(
          monitoring.alarms().pastALimit(outcomes.lastEntry().getValue())
              ? "It is hard to tell: the latest scores missed, but by no more than chance can in a list of this size."
              : "There is no sign that it has gone stale.");
    }
    if (outcomes.isEmpty()) {
      section.say(whyNoOutcome());
    } else {
      addLatest(outcomes.lastKey(), outcomes.lastEntry().getValue());
    }
    if (outcomes.size() > 1) {
      trends().forEach(section::add);
      String note =
          "Each date was scored from the records dated up to it. " + DataSection.lateness(inputs);
      section.add(Panel.of("Backtest by date", note, byDate()).widened());
    }
    new DriftPanels(inputs, latest(monitoring.drifts())).addTo(section);
    return section;
  }

  private static <T> NavigableMap<LocalDate, T> latest(NavigableMap<LocalDate, T> all) {
    return all.descendingKeySet().stream()
        .skip(MOST_DATES)
        .findFirst()
        .map(older -> all.tailMap(older, false))
        .orElse(all);
  }

  private String whyNoOutcome() {
    LocalDate first = monitoring.drifts().firstKey();
    return inputs
        .timing()
        .whyNoOutcome(Display.date(first), Display.date(inputs.pipeline().window().lastDay(first)));
  }

  private void addLatest(LocalDate date, Outcome outcome) {
    Metric metric = Alarms.judgedBy(outcome);
    Metrics realised = outcome.realised();
    Metrics promised = outcome.validation();
    String scores = inputs.timing().outcomeOpening(Display.date(date));
    if (Double.isNaN(realised.value(metric))) {
      section.say(
          "The scores of %s have no AUC: that takes both leavers and stayers."
              .formatted(Display.date(date)));
    } else {
      String figure = terms.figure() + " of " + Measures.text(realised, metric);
      section.say(
          "%s %s, against %s in validation."
              .formatted(scores, figure, Measures.text(promised, metric)));
    }
    if (monitoring.alarms().addsUp()) {
      section.say("As for the level of the scores, " + Alarm.totals(outcome) + ".");
    }
    HtmlTable grid = HtmlTable.of("", "Happened", "Validation", "Baseline");
    String trivial = addMetrics(grid, outcome);
    grid.row(
        Cell.text("Predicted over true total"),
        Cell.percent(outcome.predicted() / outcome.actual()),
        Cell.NONE,
        Cell.NONE);
    String rows = Words.counted(realised.rows(), terms.row());
    section.add("Scores of " + Display.date(date), rows + ". The baseline is " + trivial, grid);
    section.add(
        "Predicted and actual",
        "That date's list in tenths, highest ranks first.",
        tenths(outcome.tenths()));
  }

  private static void compare(HtmlTable grid, Outcome outcome, Metric metric, Cell trivial) {
    grid.row(
        Measures.explained(metric),
        Measures.cell(outcome.realised(), metric),
        Measures.cell(outcome.validation(), metric),
        trivial);
  }

  private Chart tenths(List<Tenth> tenths) {
    return Chart.bars(
            "Tenth of the list", Chart.numbered(tenths.size()), terms.mean(), terms.unit())
        .bar("Predicted", Style.MAIN, tenths, tenth -> tenth.predicted() / tenth.rows())
        .bar("Actual", Style.SECOND, tenths, tenth -> tenth.actual() / tenth.rows());
  }

  Chart trend(Metric metric, Unit unit) {
    return Chart.overTime(Measures.title(metric), unit)
        .byDate("Happened", Style.MAIN, outcomes, realised(metric))
        .byDate("Validation", Style.MAIN_DASHED, outcomes, promised(metric));
  }

  private static ToDoubleFunction<Outcome> realised(Metric metric) {
    return outcome -> outcome.realised().value(metric);
  }

  private static ToDoubleFunction<Outcome> promised(Metric metric) {
    return outcome -> outcome.validation().value(metric);
  }

  Chart means() {
    return Chart.overTime(terms.mean(), terms.unit())
        .byDate(
            "Predicted", Style.MAIN, outcomes, each -> each.predicted() / each.realised().rows())
        .byDate("Actual", Style.SECOND, outcomes, each -> each.actual() / each.realised().rows());
  }

  private HtmlTable byDate() {
    Listing<LocalDate> dates =
        new Listing<>(outcomes.descendingKeySet())
            .column("Scores of", this::tagged)
            .column(
                Display.sentence(terms.row() + "s"),
                date -> Cell.count(outcomes.get(date).realised().rows()))
            .column("Predicted", date -> Cell.count(Math.round(outcomes.get(date).predicted())))
            .column("Actual", date -> Cell.count(Math.round(outcomes.get(date).actual())));
    for (Metric metric : terms.metrics()) {
      dates.column(
          Measures.title(metric), date -> Measures.cell(outcomes.get(date).realised(), metric));
    }
    Metric main = terms.metrics().get(0);
    dates.column(
        "Validation " + Measures.title(main),
        date -> Measures.cell(outcomes.get(date).validation(), main));
    return dates.column("Baseline", date -> baselineOf(outcomes.get(date))).table();
  }

  private Cell tagged(LocalDate date) {
    Outcome outcome = outcomes.get(date);
    Cell day = Cell.date(date);
    if (monitoring.alarms().declined(outcome)) {
      day = day.tagged("worse");
    }
    if (monitoring.alarms().missedTotal(outcome)) {
      day = day.tagged(outcome.predicted() > outcome.actual() ? "too high" : "too low");
    }
    return day;
  }

  static final class OfRisks extends TrackingSection {
    private static final List<Metric> METRICS =
        List.of(Metric.ROC_AUC, Metric.PRECISION, Metric.RECALL, Metric.LIFT);

    OfRisks(Facts facts) {
      super(facts, new Terms("customer", "an AUC", METRICS, "Churn rate", Unit.SHARE));
    }

    @Override
    String addMetrics(HtmlTable grid, Outcome outcome) {
      ChurnMetrics churn = (ChurnMetrics) outcome.realised();
      double rate = (double) churn.churners() / churn.rows();
      compare(grid, outcome, Metric.ROC_AUC, baselineOf(outcome));
      compare(grid, outcome, Metric.PRECISION, Cell.percent(rate));
      double flagged = (double) churn.flags().confusion().flagged() / churn.rows();
      compare(grid, outcome, Metric.RECALL, Cell.percent(flagged));
      compare(grid, outcome, Metric.LIFT, Cell.number(1, Display.times(1)));
      return baseline.toLowerCase(Locale.ROOT) + " for the AUC, and a random choice for the rest.";
    }

    @Override
    List<Panel> trends() {
      return List.of(
          Panel.of(
              "AUC by date",
              "1 is a perfect ranking, and 0.5 is guessing.",
              trend(Metric.ROC_AUC, Unit.NUMBER)
                  .byDate(baseline, Style.BASELINE, outcomes, Outcome::baseline)),
          Panel.of(
              "Precision and recall by date",
              "How many of the flagged left, and how many of the leavers were flagged.",
              Chart.overTime("Share", Unit.SHARE)
                  .byDate("Precision", Style.MAIN, outcomes, realised(Metric.PRECISION))
                  .byDate("In validation", Style.MAIN_DASHED, outcomes, promised(Metric.PRECISION))
                  .byDate("Recall", Style.SECOND, outcomes, realised(Metric.RECALL))
                  .byDate("In validation", Style.SECOND_DASHED, outcomes, promised(Metric.RECALL))),
          Panel.of(
              "Lift by date",
              "Churn in the top tenth of the list, over churn among all.",
              trend(Metric.LIFT, Unit.COUNT).byDate("Random", Style.BASELINE, outcomes, each -> 1)),
          Panel.of(
              "Calibration by date",
              "The share that was expected to leave, and the share that did.",
              means()));
    }

    @Override
    Cell baselineOf(Outcome outcome) {
      return Cell.score(outcome.baseline());
    }
  }

  static final class OfAmounts extends TrackingSection {
    private static final List<Metric> METRICS = List.of(Metric.MAE, Metric.RMSE, Metric.R2);

    OfAmounts(Facts facts) {
      super(facts, new Terms("row", "a mean error", METRICS, "Mean amount", Unit.COUNT));
    }

    @Override
    String addMetrics(HtmlTable grid, Outcome outcome) {
      compare(grid, outcome, Metric.MAE, baselineOf(outcome));
      compare(grid, outcome, Metric.RMSE, Cell.NONE);
      compare(grid, outcome, Metric.R2, Cell.NONE);
      grid.row(
          Cell.text("Inside the interval"),
          Cell.percent(Measures.coverage(outcome.realised())),
          Cell.percent(Measures.coverage(outcome.validation())),
          Cell.NONE);
      return "always the median.";
    }

    @Override
    List<Panel> trends() {
      return List.of(
          Panel.of(
              "Mean error by date",
              null,
              trend(Metric.MAE, Unit.COUNT)
                  .byDate("The median", Style.BASELINE, outcomes, Outcome::baseline)),
          Panel.of("Mean amount by date", null, means()));
    }

    @Override
    Cell baselineOf(Outcome outcome) {
      return Cell.number(outcome.baseline());
    }
  }
}
