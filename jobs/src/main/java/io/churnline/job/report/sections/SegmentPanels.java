package io.churnline.job.report.sections;

import static io.churnline.job.report.facts.RankedList.FLAGGED;
import static io.churnline.job.report.facts.RankedList.PREDICTED;

import io.churnline.job.report.facts.Histogram.Band;
import io.churnline.job.report.facts.RankedList;
import io.churnline.job.report.facts.Segmentation;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Listing;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where the predictions are higher or lower than chance would make them. */
final class SegmentPanels {
  private static final int MOST_FEATURES = 12;
  private static final int MOST_COMPARED = 8;

  private SegmentPanels() {}

  static void addTo(Section section, RankedList list, Presentation shown) {
    Set<String> topics = new HashSet<>();
    // Only the strongest feature of each topic: its other windows would show the same.
    Map<Boolean, List<Segmentation>> found =
        Segmentation.of(list.segments(), list.survey().weight(PREDICTED), shown.scale()).stream()
            .filter(each -> topics.add(each.feature().topic()))
            .collect(Collectors.partitioningBy(each -> isCategory(each.feature())));
    String what = shown.headings().score();
    BiFunction<String, List<Band>, HtmlTable> table = (name, bands) -> table(name, bands, shown);
    String note = "Only the %s that differ from the rest by more than chance.";
    section.add(
        Panel.choice(
            what + " by segment", note.formatted("groups"), views(found.get(true), table)));
    section.add(
        Panel.choice(
            what + " by measure", note.formatted("ranges"), views(found.get(false), table)));
  }

  static boolean isCategory(FeatureInfo feature) {
    return feature.categorical() || feature.unit() == ReasonWording.Unit.YES_NO;
  }

  /** One for each feature. Several categories are led by a view of their highest bands. */
  static List<View> views(
      List<Segmentation> found, BiFunction<String, List<Band>, HtmlTable> table) {
    List<Segmentation> shown = found.stream().limit(MOST_FEATURES).toList();
    List<View> views = new ArrayList<>();
    if (shown.size() > 1 && isCategory(shown.get(0).feature())) {
      List<Band> highest =
          Segmentation.highestFirst(shown.stream().flatMap(SegmentPanels::named)).stream()
              .limit(MOST_COMPARED)
              .toList();
      views.add(View.of("The highest of all categories", table.apply("Segment", highest)));
    }
    for (Segmentation each : shown) {
      String name = FeatureNames.of(each.feature());
      // Where there is a choice, the menu names the feature.
      String heading = shown.size() == 1 ? name : isCategory(each.feature()) ? "Segment" : "Range";
      views.add(View.of(name, table.apply(heading, each.all())));
    }
    return views;
  }

  private static Stream<Band> named(Segmentation found) {
    String name = FeatureNames.of(found.feature());
    return found.bands().stream().map(band -> band.named(name + ": " + band.label()));
  }

  private static HtmlTable table(String heading, List<Band> bands, Presentation shown) {
    double highest = bands.stream().mapToDouble(band -> band.mean(PREDICTED)).max().orElseThrow();
    Presentation.Headings titles = shown.headings();
    int summed = shown.scale().flags() ? FLAGGED : PREDICTED;
    return new Listing<>(bands)
        .column(heading, band -> Cell.text(band.label()))
        .column(titles.rows(), band -> Cell.count(band.rows()))
        .column(
            titles.meanScore(),
            band -> shown.cell(band.mean(PREDICTED)).withBar(band.mean(PREDICTED) / highest))
        .column(titles.sum(), band -> Cell.number(band.sum(summed)))
        .table();
  }
}
