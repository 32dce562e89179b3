package io.churnline.job.report.facts;

import io.churnline.job.report.facts.Histogram.Band;
import io.churnline.model.metrics.Significance;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.util.StatCounter;

/**
 * The bands of one feature whose mean differs from that of the other rows by more than chance.
 *
 * @param bands categories by their mean, the highest first; ranges in their order
 * @param rest all other rows together, if there are any
 */
public record Segmentation(FeatureInfo feature, List<Band> bands, Optional<Band> rest) {
  private static final int LEAST_ROWS = 20;

  /** Of the features that have such a band, in the order given. The mean is of the first weight. */
  public static List<Segmentation> of(
      List<Histogram> spreads, StatCounter weight, ScoreScale scale) {
    Significance chance =
        new Significance(spreads.stream().flatMap(Segmentation::largerBands).count());
    Predicate<Band> differs = band -> scale.differs(band, 0, weight, chance);
    return spreads.stream()
        .map(spread -> of(spread, largerBands(spread).filter(differs).toList()))
        .filter(each -> !each.bands().isEmpty())
        .toList();
  }

  private static Segmentation of(Histogram spread, List<Band> distinct) {
    Optional<Band> rest =
        spread.bands().stream().filter(band -> !distinct.contains(band)).reduce(Band::plus);
    return new Segmentation(
        spread.column(),
        spread.column().categorical() ? highestFirst(distinct.stream()) : distinct,
        rest.map(band -> band.named("All others")));
  }

  private static Stream<Band> largerBands(Histogram spread) {
    return spread.bands().stream().filter(band -> band.rows() >= LEAST_ROWS);
  }

  public static List<Band> highestFirst(Stream<Band> bands) {
    return bands.sorted(Comparator.comparingDouble(band -> -band.mean(0))).toList();
  }

  /** The bands, and then the rest. */
  public List<Band> all() {
    return Stream.concat(bands.stream(), rest.stream()).toList();
  }
}
