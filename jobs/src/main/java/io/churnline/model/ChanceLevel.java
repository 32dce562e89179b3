package io.churnline.model;

import io.churnline.model.data.Example;
import io.churnline.model.data.Stats;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.search.Search;
import io.churnline.model.search.TimeAxis;
import io.churnline.model.search.Trial;
import io.churnline.support.Words;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.distribution.NormalDistribution;

/** Whether a model's validation shows that it has learnt anything at all. */
final class ChanceLevel {
  private static final double RISK = 0.025;
  // Candidates that share their rows are much alike, so more give chance few further tries.
  private static final int MOST_TRIES = 5;

  private ChanceLevel() {}

  /**
   * The figure that chance could have given too, in words. Empty for a model that is clearly
   * better.
   */
  static Optional<String> notBeatenBy(Search.Result search, TimeAxis timeAxis) {
    Trial winner = search.winner();
    double raised = barAfter(search, timeAxis);
    if (winner.validation() instanceof ChurnMetrics churn) {
      // Nobody chose the baseline. Where it beats chance, the search has not merely been lucky.
      boolean proven = ((ChurnMetrics) search.baseline().validation()).rocAucRange().low() > 0.5;
      double bar = proven ? standardErrors(RISK) : raised;
      double margin = (churn.rocAuc() - churn.rocAucRange().low()) * bar / standardErrors(RISK);
      return Optional.of(Words.format("AUC of %.3f (give or take %.3f)", churn.rocAuc(), margin))
          .filter(figure -> churn.rocAuc() - margin <= 0.5);
    }
    // Not by its error: on skewed amounts, even the mean of pure noise beats the median's RMSE.
    List<Example> rows = winner.split().rows();
    double correlation =
        Stats.correlation(Stats.ranks(winner.validationRaw()), Stats.ranks(Example.labels(rows)));
    double margin = raised / Math.sqrt(Math.max(1, Example.customers(rows) - 1.0));
    return Optional.of(
            Words.format("rank correlation of %.3f (give or take %.3f)", correlation, margin))
        .filter(figure -> correlation <= margin);
  }

  /**
   * In standard errors. The same rows chose the winner, so it rises with the candidates
   * (Bonferroni).
   */
  private static double barAfter(Search.Result search, TimeAxis timeAxis) {
    int tries = Math.min(search.tried().size(), MOST_TRIES);
    boolean sharedRows =
        timeAxis.foldsShareFlukes() && tries > 1 && search.winner().split().folds().size() > 1;
    return standardErrors(RISK / tries) * (sharedRows ? Math.sqrt(2) : 1);
  }

  private static double standardErrors(double risk) {
    return new NormalDistribution().inverseCumulativeProbability(1 - risk);
  }
}
