package io.churnline.job.train;

import io.churnline.job.JobContext;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.model.Evidence;
import io.churnline.model.Model;
import io.churnline.model.Problem;
import io.churnline.model.ValidationGap;
import io.churnline.model.card.ModelCard;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Metric;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compares a new model with what an older one has left in the lake: its lists and its figures. */
final class OldResults {
  private static final double MOST_CHANGE_IN_EXAMPLES = 0.05;

  private final Pipeline pipeline;
  private final Examples examples;
  private final Metric metric;
  private final RegistryEntry old;
  private final ModelCard oldCard;
  private final ModelHistory history;

  OldResults(JobContext context, Examples examples, RegistryEntry old, ModelHistory history) {
    this.pipeline = context.pipeline();
    this.examples = examples;
    this.metric = new Problem(pipeline).labels().usualMetric();
    this.old = old;
    this.oldCard = context.view().model(old.modelId()).card();
    this.history = history;
  }

  /** What there is, the most telling first. */
  List<Evidence> against(Model model) {
    ModelCard card = model.card();
    Metrics validation = card.chosen().validation();
    Metrics promised = oldCard.chosen().validation();
    Optional<? extends Evidence> figures =
        ValidationGap.of(metric, validation, model.validated(), promised)
            .filter(gap -> wereMeasuredAlike(card));
    Optional<? extends Evidence> lists =
        model.validated().against(examples.listed(model.validated().rows(), listers()), metric);
    // A search on a sample validates a weaker model than those that made the lists.
    boolean sampled = card.examples().searched() < card.examples().rows();
    return (sampled || validation.equals(promised)
            ? Stream.of(figures, lists)
            : Stream.of(lists, figures))
        .<Evidence>flatMap(Optional::stream)
        .toList();
  }

  /** The old model, and the others of its settings. */
  private Set<String> listers() {
    RegistryEntry.Training settings = old.training();
    return history.trainings().stream()
        .filter(entry -> entry.training().hasSettings(settings.meaning(), settings.recipe()))
        .map(RegistryEntry::modelId)
        .collect(Collectors.toSet());
  }

  /**
   * A narrower cohort has a lower AUC with no model being worse. A new filter may leave the
   * examples as they were, though, which their number and their labels then show.
   */
  private boolean wereMeasuredAlike(ModelCard card) {
    return card.examples().validatedOverTime() == oldCard.examples().validatedOverTime()
        && (old.training().succession().population().equals(Fingerprints.population(pipeline))
            || (areAlike(rowsPerDate(card), rowsPerDate(oldCard))
                && areAlike(sizeOfLabels(card), sizeOfLabels(oldCard))));
  }

  private static boolean areAlike(double now, double before) {
    return Math.abs(now - before) <= MOST_CHANGE_IN_EXAMPLES * before;
  }

  private double rowsPerDate(ModelCard card) {
    ModelCard.Examples size = card.examples();
    if (size.firstDate() == null) {
      return (double) size.rows();
    }
    // A grid of dates, and the newest, which may lie off it.
    double days = (double) ChronoUnit.DAYS.between(size.firstDate(), size.lastDate());
    return size.rows() / (1 + Math.ceil(days / pipeline.window().daysBetweenExamples()));
  }

  /** The churn rate, or the standard deviation of the amounts. */
  private static double sizeOfLabels(ModelCard card) {
    return card.chosen().validation() instanceof AmountMetrics amounts
        ? Math.sqrt(amounts.mse() / (1 - amounts.r2()))
        : (double) card.examples().churners() / card.examples().rows();
  }
}
