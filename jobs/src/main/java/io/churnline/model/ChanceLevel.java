package io.churnline.model;

import io.churnline.model.data.Example;
import io.churnline.model.data.Stats;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.model.search.Trial;
import io.churnline.support.Words;
import java.util.List;
import java.util.Optional;

/** Whether a model's validation shows that it has learnt anything at all. */
final class ChanceLevel {
  private static final double Z_95 = 1.96;

  private ChanceLevel() {}

  /**
   * The figure that chance could have given too, in words. Empty for a model that is clearly
   * better.
   */
  static Optional<String> notBeatenBy(Trial winner) {
    if (winner.validation() instanceof ChurnMetrics churn) {
      ScoreCounts.Range range = churn.rocAucRange();
      return Optional.of(
              Words.format("AUC of %.3f (%.3f to %.3f)", churn.rocAuc(), range.low(), range.high()))
          .filter(figure -> range.low() <= 0.5);
    }
    // Not by its error: on skewed amounts, even the mean of pure noise beats the median's RMSE.
    List<Example> rows = winner.split().rows();
    double correlation =
        Stats.correlation(Stats.ranks(winner.validationRaw()), Stats.ranks(Example.labels(rows)));
    double byChance = Z_95 / Math.sqrt(Math.max(1, Example.customers(rows) - 1));
    return Optional.of(Words.format("rank correlation of %.3f with the amounts", correlation))
        .filter(figure -> correlation <= byChance);
  }
}
