package io.churnline.job.train;

import io.churnline.model.Model;
import io.churnline.model.Problem;
import io.churnline.model.card.ModelCard;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Figures;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Metric;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Tells a model whose validation is better than honest features allow. */
final class LeakCheck {
  private static final double PERFECT_AUC = 0.99;
  // Less is enough for a model that rests on a suspect feature.
  private static final double SUSPECT_AUC = 0.97;
  private static final double PERFECT_R2 = 0.999;
  // Fewer can be ranked perfectly by chance.
  private static final int FEWEST_OF_A_CLASS = 20;

  private LeakCheck() {}

  /** What is wrong with the model, and what to do about it. */
  static Optional<String> why(Model model, Pipeline pipeline) {
    ModelCard card = model.card();
    List<String> strongest =
        card.explanation().importances().stream().limit(3).map(each -> each.feature()).toList();
    boolean suspect = !Collections.disjoint(strongest, model.doubts().suspects());
    if (strongest.stream().limit(1).anyMatch(pipeline.train().keep()::contains)
        || new Problem(pipeline).timeAxis().excusesPerfection(card.examples().rows(), suspect)) {
      return Optional.empty();
    }
    String names =
        strongest.stream().map(name -> "'" + name + "'").collect(Collectors.joining(", "));
    return figure(card.chosen().validation(), card.baseline().validation(), suspect)
        .map(
            figure ->
                "its validation %s is too good to be true. It rests on %s. Put a column that is known only after the outcome under the source's ignore. If none is, 'churnline promote' makes this model live, and later ones go live as usual"
                    .formatted(figure, names));
  }

  /**
   * @param suspect whether the model rests on a feature that alone nearly gives the label away
   */
  static Optional<String> figure(Metrics model, Metrics baseline, boolean suspect) {
    if (model instanceof ChurnMetrics churn) {
      // Where recency alone is nearly as good, the customers are just that predictable.
      boolean tooGood =
          churn.rocAuc() >= (suspect ? SUSPECT_AUC : PERFECT_AUC)
              && 4 * (1 - churn.rocAuc()) < SUSPECT_AUC - baseline.value(Metric.ROC_AUC)
              && Math.min(churn.churners(), churn.rows() - churn.churners()) >= FEWEST_OF_A_CLASS;
      return Optional.of("AUC of " + Figures.of(churn.rocAuc())).filter(text -> tooGood);
    }
    double r2 = model.value(Metric.R2);
    return Optional.of("R² of " + Figures.of(r2)).filter(text -> r2 >= PERFECT_R2);
  }
}
