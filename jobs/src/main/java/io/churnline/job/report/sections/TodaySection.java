package io.churnline.job.report.sections;

import static io.churnline.job.report.facts.RankedList.FLAGGED;
import static io.churnline.job.report.facts.RankedList.NEWLY_FLAGGED;
import static io.churnline.job.report.facts.RankedList.PREDICTED;
import static io.churnline.job.report.facts.RankedList.VALUE_AT_RISK;

import io.churnline.job.ProtectedColumns;
import io.churnline.job.campaign.Group;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.job.quality.GateResult;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.RankedList;
import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.pipeline.spec.AmountSpec;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The date's list in a few sentences, its top, and where the risk sits. */
final class TodaySection {

  private static final int MOST_WARNINGS = 8;
  private static final Pattern REASON = Pattern.compile("(?s)(.*) \\((raises|lowers) [^()]*\\)");

  private final Facts facts;
  private final ReportInputs inputs;
  private final Section section = new Section("today", "Today");

  TodaySection(Facts facts) {
    this.facts = facts;
    this.inputs = facts.inputs();
  }

  Section build() {
    addWarnings();
    if (facts.list().isEmpty()) {
      section.say(whyNoList());
      return section;
    }
    RankedList list = facts.list().get();
    if (inputs.churn()) {
      describeChurn(list);
    } else {
      describeAmounts(list);
    }
    section.add(top(list));
    SegmentPanels.addTo(section, list, inputs.churn());
    if (inputs.monitoring().drifts().size() > 1) {
      section.add(trend().widened());
    }
    return section;
  }

  private void addWarnings() {
    List<String> warnings = new ArrayList<>();
    if (inputs.retrospective()) {
      warnings.add(
          "The label is retrospective: these scores describe the past and do not predict.");
    }
    if (inputs.scoresAreStale()) {
      warnings.add(
          "The data or the settings have changed since this date was scored. Run it again.");
    }
    warnings.addAll(inputs.monitoring().warnings());
    for (GateResult gate : inputs.gates()) {
      if (gate.verdict() == GateResult.Verdict.FAILED) {
        warnings.add("A quality gate failed: " + gate.describe());
      } else if (gate.verdict() == GateResult.Verdict.WARNED) {
        warnings.add("A quality gate warns: " + gate.describe());
      }
    }
    facts.card().ifPresent(card -> warnings.addAll(card.warnings()));
    warnings.replaceAll(new FeatureNames(inputs)::inMessage);
    warnings.addAll(ProtectedColumns.warnings(inputs.pipeline(), inputs.catalog(), inputs.date()));
    warnings.stream().limit(MOST_WARNINGS).forEach(section::warn);
    if (warnings.size() > MOST_WARNINGS) {
      section.warn(
          "There are " + Words.number(warnings.size() - MOST_WARNINGS) + " more further down.");
    }
  }

  private String whyNoList() {
    if (inputs.scored()) {
      return "No one is in the cohort on this date, so its list is empty.";
    }
    if (inputs.gates().stream().anyMatch(gate -> gate.verdict() == GateResult.Verdict.FAILED)) {
      return "No scores are published for this date until its data passes the quality gates.";
    }
    if (inputs.modelId().isPresent()) {
      return "This date has not been scored. 'churnline run --date %s' does that."
          .formatted(inputs.date());
    }
    Optional<String> why =
        inputs.whyNoModel().map(text -> ". " + Display.sentence(text.replaceFirst("\\.$", "")));
    return "There is no model yet" + why.orElse("") + ". The data so far is described below.";
  }

  private void describeChurn(RankedList list) {
    long scored = list.survey().rows();
    double expected = list.total(PREDICTED);
    long flagged = Math.round(list.total(FLAGGED));
    String when =
        inputs.pipeline().forecasts()
            ? " in the next " + Words.counted(inputs.pipeline().window().days(), "day")
            : "";
    String leave = Math.round(expected) == 1 ? "is expected to leave" : "are expected to leave";
    section.say(
        "Of %s scored, about %s %s%s. %s"
            .formatted(
                Words.counted(scored, "customer"),
                Display.rounded(expected),
                inputs.retrospective() ? "look like leavers" : leave,
                when,
                whomToContact(flagged)));
    if (inputs.pipeline().noticeColumn().isPresent()) {
      section.say(
          "Giving notice counts as leaving. Those who have given it already are not scored.");
    }
    section.figure(
        "Customers scored",
        Words.number(scored),
        change((double) scored, before -> (double) before.rows()).orElse(null));
    section.figure(
        inputs.retrospective() ? "Look like leavers" : "Expected to leave",
        Display.rounded(expected),
        change(expected, Drift::predicted)
            .orElse(Display.percent(expected / scored) + " of those scored"));
    if (inputs.picked()) {
      long controls = facts.contacts().orElseThrow().controls();
      section.figure(
          "To contact", Words.number(flagged - controls), "Of " + Words.counted(flagged, "pick"));
    } else {
      section.figure(
          "Flagged for contact",
          Words.number(flagged),
          change((double) flagged, before -> (double) before.flagged())
              .orElse(Display.percent((double) flagged / scored) + " of those scored"));
      if (inputs.previousRun().isPresent()) {
        String note = "Not flagged on " + Display.day(inputs.previousRun().get());
        section.figure("Newly flagged", Display.rounded(list.total(NEWLY_FLAGGED)), note);
      }
    }
    if (inputs.valueFeature().isPresent()) {
      String note = "risk × " + FeatureNames.of(inputs.valueFeature().get());
      section.figure(
          ValueAtRisk.isKnown(inputs.pipeline()) && inputs.pipeline().report().value() == null
              ? "Monthly revenue at risk"
              : "Value at risk",
          Display.number(list.total(VALUE_AT_RISK)),
          note);
    }
  }

  private String whomToContact(long flagged) {
    if (!inputs.picked()) {
      return Words.number(flagged) + (flagged == 1 ? " is" : " are") + " flagged for contact.";
    }
    long controls = facts.contacts().orElseThrow().controls();
    return Words.format(
        "Of today's %s, contact %,d and leave %,d alone as controls.",
        Words.counted(flagged, "pick"), flagged - controls, controls);
  }

  private void describeAmounts(RankedList list) {
    long scored = list.survey().rows();
    double total = list.total(PREDICTED);
    section.say(
        "The predictions for %s add up to %s."
            .formatted(Words.counted(scored, "row"), Display.number(total)));
    if (inputs.pipeline().target().goal() == AmountSpec.Goal.MAE) {
      section.say("Each aims at the typical outcome, so the true total is likely to be higher.");
    }
    section.figure(
        "Rows scored",
        Words.number(scored),
        change((double) scored, before -> (double) before.rows()).orElse(null));
    section.figure(
        "Predicted total", Display.number(total), change(total, Drift::predicted).orElse(null));
    section.figure("Mean prediction", Display.number(total / scored), null);
    section.figure(
        "Largest prediction", Display.number(list.survey().weight(PREDICTED).max()), null);
  }

  private Optional<String> change(double now, ToDoubleFunction<Drift> figure) {
    Optional<LocalDate> date = inputs.previousRun();
    Optional<Drift> before = date.map(day -> inputs.monitoring().drifts().get(day));
    if (before.isEmpty()) {
      return Optional.empty();
    }
    long more = Math.round(now) - Math.round(figure.applyAsDouble(before.get()));
    String moved = (more > 0 ? "Up " : "Down ") + Words.number(Math.abs(more));
    return Optional.of((more == 0 ? "No change" : moved) + " since " + Display.day(date.get()));
  }

  private Panel trend() {
    Map<LocalDate, Drift> days = inputs.monitoring().drifts().tailMap(inputs.date().minusYears(1));
    if (!inputs.churn()) {
      Chart chart = Chart.overTime("Total", Unit.COUNT);
      chart.byDate("Predicted", Style.MAIN, days, Drift::predicted);
      return Panel.of("Predicted total by date", null, chart);
    }
    Chart chart = Chart.overTime("Customers", Unit.COUNT);
    chart.byDate("Expected to leave", Style.SECOND, days, Drift::predicted);
    chart.byDate("Flagged", Style.MAIN, days, day -> (double) day.flagged());
    return Panel.of("Risk by date", null, chart);
  }

  private Panel top(RankedList list) {
    List<String> titles =
        new ArrayList<>(
            inputs.churn()
                ? List.of("Rank", "Customer", "Risk")
                : List.of("Rank", "Id", "Prediction", "Low", "High"));
    if (facts.effect().isPresent()) {
      titles.add("Effect");
    }
    boolean compared = inputs.churn() && inputs.previousRun().isPresent();
    if (compared) {
      titles.add("Change");
    }
    inputs
        .valueFeature()
        .ifPresent(
            value ->
                titles.addAll(inputs.churn() ? List.of("Value", "At risk") : List.of("Value")));
    titles.add("Why");
    HtmlTable grid = HtmlTable.ranking(titles);
    list.top().forEach(entry -> grid.row(cells(entry, compared)));
    String which =
        list.top().size() < list.survey().rows()
            ? (inputs.churn() && inputs.valueFeature().isPresent()
                    ? "%s of %s: the first, and those with the most value at risk. "
                    : "The first %s of %s. ")
                .concat("'churnline export' writes them all. ")
                .formatted(Words.number(list.top().size()), Words.number(list.survey().rows()))
            : "";
    String title =
        facts.rankedByEffect()
            ? "Customers whom contact helps most"
            : inputs.churn() ? "Customers most at risk" : "Largest predictions";
    String legend =
        inputs.churn()
            ? "▲ raises the risk and ▼ lowers it."
            : "Four in five amounts should fall between low and high. ▲ raises the amount and ▼ lowers it.";
    return Panel.of(title, which + legend, grid).widened();
  }

  private List<Cell> cells(RankedList.Entry entry, boolean compared) {
    List<Cell> cells = new ArrayList<>(List.of(Cell.count(entry.rank())));
    Cell id = Cell.text(entry.id()).looking("id");
    if (inputs.churn()) {
      String look = Group.CONTROL.word().equals(entry.group()) ? "aside" : "tag";
      cells.add(
          entry.flagged()
              ? id.with(new Cell.Detail(Objects.requireNonNullElse(entry.group(), "flagged"), look))
              : id);
      cells.add(Cell.percent(entry.prediction()).withBar(entry.prediction()));
    } else {
      cells.addAll(List.of(id, Cell.number(entry.prediction())));
      cells.addAll(List.of(Cell.number(entry.low()), Cell.number(entry.high())));
    }
    if (facts.effect().isPresent()) {
      cells.add(Cell.number(entry.effect(), Words.format("%.1f pt", 100 * entry.effect())));
    }
    if (compared) {
      cells.add(
          entry.before() == null
              ? Cell.number(Double.NaN, "new")
              : points(entry.prediction() - entry.before()));
    }
    if (inputs.valueFeature().isPresent()) {
      double value = Objects.requireNonNullElse(entry.value(), Double.NaN);
      cells.add(Cell.number(value));
      if (inputs.churn()) {
        cells.add(Cell.number(entry.prediction() * Math.max(0, value)));
      }
    }
    cells.add(
        Cell.lines(entry.reasons().stream().map(TodaySection::reason).toList()).looking("why"));
    return cells;
  }

  private static Cell points(double change) {
    long points = Math.round(100 * change);
    return Cell.number(change, points == 0 ? "0 pt" : Words.format("%+d pt", points));
  }

  private static Cell.Detail reason(String text) {
    Matcher parts = REASON.matcher(text);
    return parts.matches()
        ? new Cell.Detail(Display.sentence(parts.group(1)), parts.group(2))
        : new Cell.Detail(Display.sentence(text), "aside");
  }
}
