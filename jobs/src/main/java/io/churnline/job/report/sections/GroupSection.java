package io.churnline.job.report.sections;

import static io.churnline.job.report.facts.GroupComparison.ACTUAL;
import static io.churnline.job.report.facts.GroupComparison.FLAGGED_AND_LEFT;
import static io.churnline.job.report.facts.GroupComparison.PREDICTED;

import io.churnline.job.ProtectedColumns;
import io.churnline.job.report.facts.GroupComparison;
import io.churnline.job.report.facts.Histogram;
import io.churnline.job.report.facts.Histogram.Band;
import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.facts.Survey;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.util.StatCounter;

/** Whether the groups of each protected column are flagged alike, and predicted as well. */
final class GroupSection {
  private static final int LEAST_ROWS = 20;

  private final ReportInputs inputs;
  private final GroupComparison groups;
  private final Presentation presentation;
  private final boolean flags;
  private final Section section = new Section("groups", "Protected groups");

  GroupSection(ReportInputs inputs, GroupComparison groups, Presentation presentation) {
    this.inputs = inputs;
    this.groups = groups;
    this.presentation = presentation;
    this.flags = groups.scale().flags();
  }

  Section build() {
    String names = String.join(" or ", ProtectedColumns.of(inputs.pipeline(), inputs.catalog()));
    section.say("No feature is made from " + names + ", but other columns can stand in for it.");
    section.add(
        Panel.choice(
            flags ? "Flags by group" : "Predictions by group",
            "The list of "
                + Display.date(inputs.date())
                + ". Each group is held against all others."
                + (inputs.campaign().ledger().runsOn(inputs.date())
                    ? " The flagged include some whom the campaign does not contact today."
                    : ""),
            views(groups.listed(), this::listed)));
    groups
        .judged()
        .ifPresent(
            judged ->
                section.add(
                    Panel.choice("Calibration by group", basis(), views(judged, this::judged))));
    if (section.warnings().isEmpty()) {
      section.say("No group differs from the others by more than chance.");
    }
    return section;
  }

  private String basis() {
    return groups.judgedDate() == null
        ? "No published score has an outcome yet. These are the model's own examples, which flatter it."
        : "The scores of " + Display.date(groups.judgedDate()) + " against what happened.";
  }

  private static List<View> views(Survey survey, Function<Histogram, HtmlTable> table) {
    return survey.spreads().stream()
        .map(spread -> View.of(FeatureNames.of(spread.column()), table.apply(spread)))
        .toList();
  }

  private HtmlTable listed(Histogram spread) {
    String name = FeatureNames.of(spread.column());
    StatCounter all = groups.listed().weight(groups.compared());
    HtmlTable grid =
        flags
            ? HtmlTable.of(name, "Customers", "Mean risk", "Flagged", "Verdict")
            : HtmlTable.of(name, "Rows", "Mean prediction", "Verdict");
    for (Band band : spread.bands()) {
      List<Cell> cells = start(band);
      double mean = band.mean(groups.compared());
      if (flags) {
        cells.add(Cell.percent(mean).withBar(mean));
      }
      boolean differs = groups.listedDiffers(band);
      double others = (all.sum() - mean * band.rows()) / (all.count() - band.rows());
      String finding =
          "%s, against %s for the others."
              .formatted(
                  flags ? shown(mean) + " are flagged" : "the mean prediction is " + shown(mean),
                  shown(others));
      cells.add(verdict(name, band, differs, mean > others ? "higher" : "lower", finding));
      grid.row(cells);
    }
    return grid;
  }

  private HtmlTable judged(Histogram spread) {
    String name = FeatureNames.of(spread.column());
    HtmlTable grid =
        flags
            ? HtmlTable.of(name, "Customers", "Mean risk", "Left", "Leavers flagged", "Verdict")
            : HtmlTable.of(name, "Rows", "Mean prediction", "Mean amount", "Verdict");
    Survey all = groups.judged().orElseThrow();
    for (Band band : spread.bands()) {
      List<Cell> cells = start(band);
      cells.add(presentation.cell(band.mean(ACTUAL)));
      if (flags) {
        cells.add(Cell.percent(band.sum(FLAGGED_AND_LEFT) / band.sum(ACTUAL)));
      }
      String finding =
          "the model predicted %s and it was %s. For everyone it predicted %s and it was %s."
              .formatted(
                  shown(band.mean(PREDICTED)),
                  shown(band.mean(ACTUAL)),
                  shown(all.weight(PREDICTED).mean()),
                  shown(all.weight(ACTUAL).mean()));
      cells.add(
          verdict(
              name,
              band,
              groups.judgedDiffers(band),
              groups.miss(band) > 0 ? "underrated" : "overrated",
              finding));
      grid.row(cells);
    }
    return grid;
  }

  private List<Cell> start(Band band) {
    return new ArrayList<>(
        List.of(
            Cell.text(band.label()),
            Cell.count(band.rows()),
            presentation.cell(band.mean(PREDICTED))));
  }

  /** A difference is also warned of, with its finding. */
  private Cell verdict(String name, Band band, boolean differs, String how, String finding) {
    if (band.rows() < LEAST_ROWS) {
      return Cell.text("too few").looking("quiet");
    }
    if (!differs) {
      return Cell.text("alike").looking("good");
    }
    section.warn(name + " " + band.label() + ": " + finding);
    return Cell.text(how).looking("bad");
  }

  private String shown(double mean) {
    return presentation.format().apply(mean);
  }
}
