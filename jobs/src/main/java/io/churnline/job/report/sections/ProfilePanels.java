package io.churnline.job.report.sections;

import io.churnline.job.report.facts.Correlations;
import io.churnline.job.report.facts.Histogram;
import io.churnline.job.report.facts.Histogram.Band;
import io.churnline.job.report.facts.Population;
import io.churnline.job.report.facts.Segmentation;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.util.StatCounter;

/** The features, and how they differ between those who left and those who stayed. */
final class ProfilePanels {
  private static final int LABEL = 0;
  private static final int MOST_BANDS = 3_000;

  private static final int MOST_MAPPED = 24;
  private static final int MOST_PAIRS = 100;

  private final Population population;
  private final Presentation shown;
  private final boolean byClass;
  private final long rows;
  private final long churners;
  private final List<Histogram> spreads;
  private final FeatureNames names;

  ProfilePanels(Population population, Presentation shown) {
    this.population = population;
    this.shown = shown;
    this.byClass = shown.scale().hasClasses() && population.labelled();
    this.rows = population.survey().rows();
    this.churners = Math.round(population.survey().weight(LABEL).sum());
    this.spreads = population.labelled() ? population.byStrength() : population.survey().spreads();
    this.names = new FeatureNames(List.copyOf(population.bins().keySet()));
  }

  void addTo(Section section) {
    describe(section);
    String note =
        "Where churners and stayers fall. The features that tell them apart best come first.";
    section.add(
        Panel.choice("Distribution of each feature", byClass ? note : null, distributions()));
    if (population.labelled()) {
      section.add(
          Panel.choice(
              shown.headings().meanLabel() + " by category",
              "What really happened, in the groups that differ from the rest by more than chance.",
              categories()));
    }
    section.add(
        Panel.of(byClass ? "Features of churners and stayers" : "Features", null, totals())
            .widened());
    addCorrelations(section, population.correlations());
  }

  private void describe(Section section) {
    String who =
        population.asOfDate() == null
            ? Words.counted(rows, "labelled row")
            : Words.counted(rows, "customer") + " as of " + Display.date(population.asOfDate());
    if (byClass) {
      section.say(
          "The features are described for the %s, of which %s churned."
              .formatted(who, Words.number(churners)));
      section.figure(
          "Class balance",
          Words.number(churners) + " of " + Words.number(rows),
          Display.percent((double) churners / rows) + " churned");
    } else {
      String end = population.labelled() ? "." : ", whose labels are not known yet.";
      section.say("The features are described for the " + who + end);
      if (population.labelled()) {
        StatCounter amounts = population.survey().weight(LABEL);
        section.figure(
            "Mean amount",
            Display.number(amounts.mean()),
            "from " + Display.number(amounts.min()) + " to " + Display.number(amounts.max()));
      }
    }
  }

  private List<View> distributions() {
    List<View> views = new ArrayList<>();
    int room = MOST_BANDS;
    for (Histogram spread : spreads) {
      List<Band> bands = spread.bands();
      if (bands.size() > room) {
        continue;
      }
      room -= bands.size();
      Chart chart =
          Chart.bars(
              FeatureNames.of(spread.column()),
              bands.stream().map(Band::label).toList(),
              byClass ? "Share of the class" : "Share of the rows",
              Unit.SHARE);
      if (byClass) {
        long stayers = rows - churners;
        chart.bar("Stayers", Style.MAIN, bands, band -> (band.rows() - band.sum(LABEL)) / stayers);
        chart.bar("Churners", Style.SECOND, bands, band -> band.sum(LABEL) / churners);
      } else {
        chart.bar("All", Style.MAIN, bands, band -> (double) band.rows() / rows);
      }
      views.add(View.of(FeatureNames.of(spread.column()), chart));
    }
    return views;
  }

  private List<View> categories() {
    List<Histogram> categories =
        spreads.stream().filter(spread -> SegmentPanels.isCategory(spread.column())).toList();
    return SegmentPanels.views(
        Segmentation.of(categories, population.survey().weight(LABEL), shown.scale()), this::rates);
  }

  private HtmlTable rates(String heading, List<Band> bands) {
    double highest = bands.stream().mapToDouble(band -> band.mean(LABEL)).max().orElseThrow();
    HtmlTable grid = SegmentPanels.headed(heading, shown.headings().labels());
    for (Band band : bands) {
      double mean = band.mean(LABEL);
      grid.row(
          Cell.text(band.label()),
          Cell.count(band.rows()),
          Cell.number(band.sum(LABEL)),
          shown.cell(mean).filled("bar warm", mean / highest));
    }
    return grid;
  }

  private HtmlTable totals() {
    List<String> titles =
        new ArrayList<>(List.of("Feature", "Nulls", "Mean", "Std. dev.", "Min", "Max"));
    titles.addAll(
        byClass
            ? List.of("Stayers' mean", "Churners' mean", "Stayers' total", "Churners' total")
            : List.of("Total"));
    HtmlTable grid = HtmlTable.list(titles);
    for (Histogram spread : spreads) {
      StatCounter all = spread.values();
      if (all.count() == 0) {
        continue;
      }
      List<Cell> cells = new ArrayList<>();
      Cell name = Cell.text(FeatureNames.of(spread.column()));
      // The pipeline file and the exports know a feature by its column.
      String column = Words.name(spread.column().name());
      cells.add(column.equalsIgnoreCase(name.text()) ? name : name.with(column));
      cells.add(Cell.count(rows - all.count()));
      for (double figure : new double[] {all.mean(), all.sampleStdev(), all.min(), all.max()}) {
        cells.add(Cell.number(figure));
      }
      List<StatCounter> groups =
          byClass ? List.of(spread.whereUnweighted(), spread.whereWeighted()) : List.of(all);
      if (byClass) {
        groups.forEach(
            group -> cells.add(group.count() == 0 ? Cell.NONE : Cell.number(group.mean())));
      }
      groups.forEach(group -> cells.add(Cell.number(group.sum(), Display.total(group.sum()))));
      grid.row(cells);
    }
    return grid;
  }

  private void addCorrelations(Section section, Correlations correlations) {
    if (correlations.names().size() < 2) {
      return;
    }
    List<Correlations.Pair> pairs = correlations.nearDuplicates();
    List<String> strongest =
        spreads.stream()
            .map(spread -> spread.column().name())
            .filter(correlations.names()::contains)
            .limit(MOST_MAPPED)
            .toList();
    List<String> mapped = correlations.names().stream().filter(strongest::contains).toList();
    List<String> titles =
        Stream.concat(Stream.of(""), Chart.numbered(mapped.size()).stream()).toList();
    HtmlTable map = new HtmlTable("map", titles, new ArrayList<>());
    for (String name : mapped) {
      List<Cell> cells =
          new ArrayList<>(
              List.of(Cell.text(names.of(name)).with(Integer.toString(map.rows().size() + 1))));
      mapped.forEach(
          other -> cells.add(shaded(correlations.between(name, other), name.equals(other))));
      map.row(cells);
    }
    String note =
        "Blue features rise together, and orange ones move apart. Pearson's correlation times 100"
            + (mapped.size() < correlations.names().size()
                ? ", for %s of %s numeric features"
                    .formatted(mapped.size(), correlations.names().size())
                : "")
            + (correlations.rows() < rows
                ? ", on a sample of " + Words.counted(correlations.rows(), "row")
                : "")
            + (pairs.isEmpty() ? ". No two are near-duplicates." : ".");
    section.add(Panel.of("Correlation map", note, map).widened());
    HtmlTable duplicates = HtmlTable.of("Feature", "Nearly the same as", "Correlation");
    for (Correlations.Pair pair : pairs.subList(0, Math.min(pairs.size(), MOST_PAIRS))) {
      duplicates.row(
          Cell.text(names.of(pair.first())),
          Cell.text(names.of(pair.second())),
          Cell.score(pair.correlation()));
    }
    String why =
        "With a correlation of %s or more, one of the two adds little."
            .formatted(Correlations.NEAR_DUPLICATE);
    section.add("Near-duplicate columns", why, duplicates);
  }

  private static Cell shaded(double correlation, boolean diagonal) {
    return diagonal || Double.isNaN(correlation)
        ? Cell.text("").looking("self")
        : Cell.text(Long.toString(Math.round(100 * correlation)))
            .filled(correlation < 0 ? "against" : "along", Math.abs(correlation));
  }
}
