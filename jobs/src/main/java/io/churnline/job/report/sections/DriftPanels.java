package io.churnline.job.report.sections;

import io.churnline.job.monitor.Alarm;
import io.churnline.job.monitor.Alarms;
import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Section;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;

/** How far the scored cohorts are from the training data. */
final class DriftPanels {
  private static final int MOST_FEATURES = 300;
  private static final List<Style> STYLES = List.of(Style.SECOND, Style.THIRD, Style.FOURTH);

  private final Alarms alarms;
  private final FeatureNames names;
  private final NavigableMap<LocalDate, Drift> drifts;
  private final Drift latest;

  DriftPanels(ReportInputs inputs, NavigableMap<LocalDate, Drift> drifts) {
    this.alarms = inputs.monitoring().alarms();
    this.drifts = drifts;
    this.names = new FeatureNames(inputs);
    this.latest = drifts.lastEntry().getValue();
  }

  void addTo(Section section) {
    int drifted = alarms.driftedFeatures(latest).size();
    String features = drifted == 0 ? "No feature" : Words.counted(drifted, "feature");
    String scores = (drifted == 0 ? ", but" : ", and") + " the scores have";
    section.say(
        "%s %s drifted from the training data%s."
            .formatted(
                features,
                drifted > 1 ? "have" : "has",
                alarms.drifted(latest.scores()) ? scores : ""));
    section.add(
        "Drift as of " + Display.date(drifts.lastKey()),
        "The population stability index (PSI) is 0 for no change, and warns above "
            + Display.number(alarms.limits().drift())
            + ". What moves with the calendar, such as tenure, is not judged.",
        table());
    if (drifts.size() > 1) {
      section.add(
          "Drift by date", "The scores, and the features that have moved furthest.", chart());
    }
  }

  private HtmlTable table() {
    HtmlTable grid = HtmlTable.of("Feature", "PSI", "Verdict");
    addRow(grid, "The scores", latest.scores());
    latest.features().stream()
        .sorted(
            Comparator.<Shift, Boolean>comparing(shift -> shift.chance() == null)
                .thenComparingDouble(shift -> -shift.psi()))
        .limit(MOST_FEATURES)
        .forEach(shift -> addRow(grid, names.of(shift.name()), shift));
    return grid;
  }

  private void addRow(HtmlTable grid, String name, Shift shift) {
    Cell verdict;
    if (alarms.drifted(shift)) {
      verdict = Cell.text(Alarm.words(shift.direction())).looking("bad");
    } else if (shift.chance() == null) {
      verdict = Cell.text("not judged").looking("quiet");
    } else {
      verdict =
          shift.psi() > alarms.limits().drift()
              ? Cell.text("too few rows").looking("quiet")
              : Cell.text("steady").looking("good");
    }
    grid.row(
        Cell.name(name),
        Cell.score(shift.psi()).withBar(shift.psi() / alarms.limits().drift()),
        verdict);
  }

  private Chart chart() {
    Chart chart =
        Chart.overTime("PSI", Unit.COUNT)
            .byDate("The scores", Style.MAIN, drifts, drift -> drift.scores().psi());
    List<String> furthest =
        drifts.values().stream()
            .flatMap(drift -> drift.features().stream())
            .filter(shift -> shift.chance() != null)
            .sorted(Comparator.comparingDouble(shift -> -shift.psi()))
            .map(Shift::name)
            .distinct()
            .limit(STYLES.size())
            .toList();
    for (String name : furthest) {
      Style style = STYLES.get(furthest.indexOf(name));
      chart.byDate(names.of(name), style, drifts, drift -> judgedPsi(drift, name));
    }
    return chart.byDate("Limit", Style.LIMIT, drifts, drift -> alarms.limits().drift());
  }

  private static double judgedPsi(Drift drift, String feature) {
    return drift.features().stream()
        .filter(shift -> shift.name().equals(feature) && shift.chance() != null)
        .mapToDouble(Shift::psi)
        .findAny()
        .orElse(Double.NaN);
  }
}
