package io.churnline.job.report.sections;

import static io.churnline.job.report.facts.GroupComparison.ACTUAL;
import static io.churnline.job.report.facts.GroupComparison.FLAGGED;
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
import io.churnline.job.report.page.Listing;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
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
    List<View> judged = groups.judged().map(all -> views(all, this::judged)).orElse(List.of());
    section.add(Panel.choice("Calibration by group", basis(), judged));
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
    Listing<Band> bands = start(spread);
    if (flags) {
      bands.column("Flagged", band -> Cell.percent(band.mean(FLAGGED)).withBar(band.mean(FLAGGED)));
    }
    return bands.column("Verdict", band -> listedVerdict(spread, band)).table();
  }

  private Cell listedVerdict(Histogram spread, Band band) {
    StatCounter all = groups.listed().weight(groups.compared());
    double mean = band.mean(groups.compared());
    double others = (all.sum() - mean * band.rows()) / (all.count() - band.rows());
    String own = flags ? shown(mean) + " are flagged" : "the mean prediction is " + shown(mean);
    String finding = "%s, against %s for the others.".formatted(own, shown(others));
    String how = mean > others ? "higher" : "lower";
    return verdict(spread, band, groups.listedDiffers(band), how, finding);
  }

  private HtmlTable judged(Histogram spread) {
    Listing<Band> bands = start(spread);
    bands.column(flags ? "Left" : "Mean amount", band -> presentation.cell(band.mean(ACTUAL)));
    if (flags) {
      bands.column(
          "Leavers flagged", band -> Cell.percent(band.sum(FLAGGED_AND_LEFT) / band.sum(ACTUAL)));
    }
    return bands.column("Verdict", band -> judgedVerdict(spread, band)).table();
  }

  private Cell judgedVerdict(Histogram spread, Band band) {
    Survey all = groups.judged().orElseThrow();
    String finding =
        "the model predicted %s and it was %s. For everyone it predicted %s and it was %s."
            .formatted(
                shown(band.mean(PREDICTED)),
                shown(band.mean(ACTUAL)),
                shown(all.weight(PREDICTED).mean()),
                shown(all.weight(ACTUAL).mean()));
    String how = groups.miss(band) > 0 ? "underrated" : "overrated";
    return verdict(spread, band, groups.judgedDiffers(band), how, finding);
  }

  private Listing<Band> start(Histogram spread) {
    return new Listing<>(spread.bands())
        .column(FeatureNames.of(spread.column()), band -> Cell.text(band.label()))
        .column(presentation.headings().rows(), band -> Cell.count(band.rows()))
        .column(
            flags ? "Mean risk" : "Mean prediction",
            band -> presentation.cell(band.mean(PREDICTED)));
  }

  /** A difference is also warned of, with its finding. */
  private Cell verdict(Histogram spread, Band band, boolean differs, String how, String finding) {
    if (band.rows() < LEAST_ROWS) {
      return Cell.text("too few").looking("quiet");
    }
    if (!differs) {
      return Cell.text("alike").looking("good");
    }
    section.warn(FeatureNames.of(spread.column()) + " " + band.label() + ": " + finding);
    return Cell.text(how).looking("bad");
  }

  private String shown(double mean) {
    return presentation.format().apply(mean);
  }
}
