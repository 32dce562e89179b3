package io.churnline.job.report.sections;

import static io.churnline.job.report.facts.RankedList.FLAGGED;
import static io.churnline.job.report.facts.RankedList.NEWLY_FLAGGED;
import static io.churnline.job.report.facts.RankedList.PREDICTED;
import static io.churnline.job.report.facts.RankedList.VALUE_AT_RISK;

import io.churnline.job.ProtectedColumns;
import io.churnline.job.campaign.Group;
import io.churnline.job.quality.GateResult;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.RankedList;
import io.churnline.job.report.facts.RankedList.Entry;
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
abstract class TodaySection {

  private static final int MOST_WARNINGS = 8;
  private static final Pattern REASON = Pattern.compile("(?s)(.*) \\((raises|lowers) [^()]*\\)");

  final Facts facts;
  final ReportInputs inputs;
  final Section section = new Section("today", "Today");

  TodaySection(Facts facts) {
    this.facts = facts;
    this.inputs = facts.inputs();
  }

  /** Adds the sentences and figures. */
  abstract void describe(RankedList list);

  /** Adds its columns to that of the ranks. */
  abstract Panel top(RankedList list, Listing<Entry> top);

  abstract Panel trend(Map<LocalDate, Drift> days);

  Section build(Presentation shown) {
    addWarnings();
    if (facts.list().isEmpty()) {
      section.say(whyNoList());
      return section;
    }
    RankedList list = facts.list().get();
    describe(list);
    Listing<Entry> ranks =
        new Listing<>(list.top()).column("Rank", each -> Cell.count(each.rank()));
    section.add(top(list, ranks).widened());
    SegmentPanels.addTo(section, list, shown);
    if (inputs.monitoring().drifts().size() > 1) {
      section.add(
          trend(inputs.monitoring().drifts().tailMap(inputs.date().minusYears(1))).widened());
    }
    return section;
  }

  private void addWarnings() {
    List<String> warnings = new ArrayList<>();
    if (!inputs.timing().predicts()) {
      warnings.add(
          "The label is retrospective: these scores describe the past and do not predict.");
    }
    if (inputs.scoresAreStale()) {
      warnings.add(
          "The data or the settings have changed since this date was scored. Run it again.");
    }
    inputs.monitoring().raised().forEach(alarm -> warnings.add(alarm.sentence()));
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

  /** Null if there is no list to compare with. */
  String changeInRows(long scored) {
    return change((double) scored, before -> (double) before.rows()).orElse(null);
  }

  Optional<String> change(double now, ToDoubleFunction<Drift> figure) {
    Optional<LocalDate> date = inputs.previousRun();
    Optional<Drift> before = date.map(day -> inputs.monitoring().drifts().get(day));
    if (before.isEmpty()) {
      return Optional.empty();
    }
    long more = Math.round(now) - Math.round(figure.applyAsDouble(before.get()));
    String moved = (more > 0 ? "Up " : "Down ") + Words.number(Math.abs(more));
    return Optional.of((more == 0 ? "No change" : moved) + " since " + Display.day(date.get()));
  }

  private static String which(RankedList list, String someOfAll) {
    return list.top().size() < list.survey().rows()
        ? someOfAll.formatted(Words.number(list.top().size()), Words.number(list.survey().rows()))
            + " 'churnline export' writes them all. "
        : "";
  }

  private static double value(Entry entry) {
    return Objects.requireNonNullElse(entry.value(), Double.NaN);
  }

  private static Cell points(Entry entry) {
    if (entry.before() == null) {
      return Cell.number(Double.NaN, "new");
    }
    double change = entry.prediction() - entry.before();
    long points = Math.round(100 * change);
    return Cell.number(change, points == 0 ? "0 pt" : Words.format("%+d pt", points));
  }

  private static HtmlTable withReasons(Listing<Entry> top) {
    return top.column("Why", TodaySection::reasons).table().looking("list ranking");
  }

  private static Cell reasons(Entry entry) {
    return Cell.lines(entry.reasons().stream().map(TodaySection::reason).toList()).looking("why");
  }

  private static Cell.Detail reason(String text) {
    Matcher parts = REASON.matcher(text);
    return parts.matches()
        ? new Cell.Detail(Display.sentence(parts.group(1)), parts.group(2))
        : new Cell.Detail(Display.sentence(text), "aside");
  }

  static final class OfRisks extends TodaySection {
    OfRisks(Facts facts) {
      super(facts);
    }

    @Override
    void describe(RankedList list) {
      long scored = list.survey().rows();
      double expected = list.total(PREDICTED);
      long flagged = Math.round(list.total(FLAGGED));
      int days = inputs.pipeline().window().days();
      String when = days > 0 ? " in the next " + Words.counted(days, "day") : "";
      String leave = Math.round(expected) == 1 ? "is expected to leave" : "are expected to leave";
      section.say(
          "Of %s scored, about %s %s%s. %s"
              .formatted(
                  Words.counted(scored, "customer"),
                  Words.rounded(expected),
                  inputs.timing().predicts() ? leave : "look like leavers",
                  when,
                  whomToContact(flagged)));
      if (inputs.pipeline().noticeColumn().isPresent()) {
        section.say(
            "Giving notice counts as leaving. Those who have given it already are not scored.");
      }
      section.figure("Customers scored", Words.number(scored), changeInRows(scored));
      section.figure(
          inputs.timing().predicts() ? "Expected to leave" : "Look like leavers",
          Words.rounded(expected),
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
          section.figure("Newly flagged", Words.rounded(list.total(NEWLY_FLAGGED)), note);
        }
      }
      if (inputs.valueFeature().isPresent()) {
        String note = "risk × " + FeatureNames.of(inputs.valueFeature().get());
        section.figure(
            inputs.valueIsMonthly() ? "Monthly revenue at risk" : "Value at risk",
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

    @Override
    Panel top(RankedList list, Listing<Entry> top) {
      top.column("Customer", OfRisks::customer);
      top.column("Risk", entry -> Cell.percent(entry.prediction()).withBar(entry.prediction()));
      if (facts.effect().isPresent()) {
        top.column(
            "Effect",
            entry -> Cell.number(entry.effect(), Words.format("%.1f pt", 100 * entry.effect())));
      }
      if (inputs.previousRun().isPresent()) {
        top.column("Change", TodaySection::points);
      }
      String some = "The first %s of %s.";
      if (inputs.valueFeature().isPresent()) {
        top.column("Value", entry -> Cell.number(value(entry)));
        top.column("At risk", entry -> Cell.number(entry.prediction() * Math.max(0, value(entry))));
        some = "%s of %s: the first, and those with the most value at risk.";
      }
      return Panel.of(
          facts.rankedByEffect() ? "Customers whom contact helps most" : "Customers most at risk",
          which(list, some) + "▲ raises the risk and ▼ lowers it.",
          withReasons(top));
    }

    private static Cell customer(Entry entry) {
      Cell id = Cell.text(entry.id()).looking("id");
      String look = Group.CONTROL.word().equals(entry.group()) ? "aside" : "tag";
      return entry.flagged()
          ? id.with(new Cell.Detail(Objects.requireNonNullElse(entry.group(), "flagged"), look))
          : id;
    }

    @Override
    Panel trend(Map<LocalDate, Drift> days) {
      Chart chart = Chart.overTime("Customers", Unit.COUNT);
      chart.byDate("Expected to leave", Style.SECOND, days, Drift::predicted);
      chart.byDate("Flagged", Style.MAIN, days, day -> (double) day.flagged());
      return Panel.of("Risk by date", null, chart);
    }
  }

  static final class OfAmounts extends TodaySection {
    OfAmounts(Facts facts) {
      super(facts);
    }

    @Override
    void describe(RankedList list) {
      long scored = list.survey().rows();
      double total = list.total(PREDICTED);
      section.say(
          "The predictions for %s add up to %s."
              .formatted(Words.counted(scored, "row"), Display.number(total)));
      if (inputs.pipeline().target().goal() == AmountSpec.Goal.MAE) {
        section.say("Each aims at the typical outcome, so the true total is likely to be higher.");
      }
      section.figure("Rows scored", Words.number(scored), changeInRows(scored));
      section.figure(
          "Predicted total", Display.number(total), change(total, Drift::predicted).orElse(null));
      section.figure("Mean prediction", Display.number(total / scored), null);
      section.figure(
          "Largest prediction", Display.number(list.survey().weight(PREDICTED).max()), null);
    }

    @Override
    Panel top(RankedList list, Listing<Entry> top) {
      top.column("Id", entry -> Cell.text(entry.id()).looking("id"));
      top.column("Prediction", entry -> Cell.number(entry.prediction()));
      top.column("Low", entry -> Cell.number(entry.low()));
      top.column("High", entry -> Cell.number(entry.high()));
      if (inputs.valueFeature().isPresent()) {
        top.column("Value", entry -> Cell.number(value(entry)));
      }
      return Panel.of(
          "Largest predictions",
          which(list, "The first %s of %s.")
              + "Four in five amounts should fall between low and high. ▲ raises the amount and ▼ lowers it.",
          withReasons(top));
    }

    @Override
    Panel trend(Map<LocalDate, Drift> days) {
      Chart chart = Chart.overTime("Total", Unit.COUNT);
      chart.byDate("Predicted", Style.MAIN, days, Drift::predicted);
      return Panel.of("Predicted total by date", null, chart);
    }
  }
}
