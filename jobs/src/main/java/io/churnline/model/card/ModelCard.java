package io.churnline.model.card;

import io.churnline.model.metrics.Curves;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.search.Baseline;
import io.churnline.pipeline.spec.Metric;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is known about a model, for people and for the report. No prediction depends on it.
 *
 * @param metric what the candidates were compared on
 * @param flagging who is flagged and why, in words; null for amounts
 * @param curves of the chosen candidate, on validation rows
 * @param leftOut why each of these features was not used
 * @param distributions of each feature that the model reads, to measure drift against
 * @param predictionDistribution of the final model's predictions for the same rows
 * @param twins the features that repeat another; null in a card of the first release
 */
public record ModelCard(
    Examples examples,
    Metric metric,
    List<Entry> candidates,
    Baseline baseline,
    String flagging,
    Curves curves,
    Explanation explanation,
    Map<String, String> leftOut,
    List<String> warnings,
    Map<String, Distribution> distributions,
    Distribution predictionDistribution,
    Reference reference,
    List<RedundantFeature> twins) {

  /**
   * The rows behind the distributions: the latest examples.
   *
   * @param firstDate their earliest as-of date; null where there is no time axis
   */
  public record Reference(long customers, LocalDate firstDate) {}

  /**
   * @param searched how many of the rows the search used
   * @param churners null for amounts
   * @param firstDate the earliest as-of date; null where there is no time axis
   * @param validation how the chosen candidate was validated, in words
   * @param validatedOverTime true when that was on later dates than it was fitted on
   */
  public record Examples(
      long rows,
      long searched,
      Long churners,
      LocalDate firstDate,
      LocalDate lastDate,
      String validation,
      boolean validatedOverTime) {}

  /**
   * One candidate.
   *
   * @param name its family, or "blend"
   * @param settings as in a pipeline file; for a blend, the weight of each entry in it; for trees
   *     that add to a linear model, also that entry's number
   * @param flat true when it gives every row the same score, and so could not be chosen
   */
  public record Entry(
      String name,
      Map<String, String> settings,
      Metrics training,
      Metrics validation,
      boolean chosen,
      boolean flat) {}

  /** Places in {@code candidates}: the chosen one, and then the others by how they validated. */
  public Stream<Integer> bestFirst() {
    return IntStream.range(0, candidates.size())
        .boxed()
        .sorted(
            Comparator.<Integer, Boolean>comparing(i -> !candidates.get(i).chosen())
                .thenComparingDouble(i -> candidates.get(i).validation().loss(metric)));
  }

  public Entry chosen() {
    return candidates.stream().filter(Entry::chosen).findFirst().orElseThrow();
  }
}
