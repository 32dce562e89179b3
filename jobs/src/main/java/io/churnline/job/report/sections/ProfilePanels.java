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
import io.churnline.job.report.page.Listing;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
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
    return new Listing<>(bands)
        .column(heading, band -> Cell.text(band.label()))
        .column("Rows", band -> Cell.count(band.rows()))
        .column(byClass ? "Churned" : "Total", band -> Cell.number(band.sum(LABEL)))
        .column(
            byClass ? "Churn rate" : "Mean",
            band -> shown.cell(band.mean(LABEL)).filled("bar warm", band.mean(LABEL) / highest))
        .table();
  }

  private HtmlTable totals() {
    Listing<Histogram> numbers =
        new Listing<>(spreads.stream().filter(each -> each.values().count() > 0).toList())
            .column("Feature", each -> named(each.column()))
            .column("Nulls", each -> Cell.count(rows - each.values().count()))
            .column("Mean", each -> mean(each.values()))
            .column("Std. dev.", each -> Cell.number(each.values().sampleStdev()))
            .column("Min", each -> Cell.number(each.values().min()))
            .column("Max", each -> Cell.number(each.values().max()));
    if (byClass) {
      numbers.column("Stayers' mean", each -> mean(each.whereUnweighted()));
      numbers.column("Churners' mean", each -> mean(each.whereWeighted()));
      numbers.column("Stayers' total", each -> total(each.whereUnweighted()));
      numbers.column("Churners' total", each -> total(each.whereWeighted()));
    } else {
      numbers.column("Total", each -> total(each.values()));
    }
    return numbers.table().looking("list");
  }

  // The pipeline file and the exports know a feature by its column.
  private static Cell named(FeatureInfo feature) {
    Cell name = Cell.text(FeatureNames.of(feature));
    String column = Words.name(feature.name());
    return column.equalsIgnoreCase(name.text()) ? name : name.with(column);
  }

  private static Cell mean(StatCounter values) {
    return values.count() == 0 ? Cell.NONE : Cell.number(values.mean());
  }

  private static Cell total(StatCounter values) {
    return Cell.number(values.sum(), Display.total(values.sum()));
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
    Function<String, String> number = name -> Integer.toString(mapped.indexOf(name) + 1);
    Listing<String> map = new Listing<>(mapped);
    map.column("", name -> Cell.text(names.of(name)).with(number.apply(name)));
    for (String other : mapped) {
      map.column(
          number.apply(other),
          name -> shaded(correlations.between(name, other), name.equals(other)));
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
    section.add(Panel.of("Correlation map", note, map.table().looking("map")).widened());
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
