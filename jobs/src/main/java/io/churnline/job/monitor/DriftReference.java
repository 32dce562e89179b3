package io.churnline.job.monitor;

import io.churnline.job.LakeView;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.card.Distribution;
import io.churnline.model.card.Explanation;
import io.churnline.model.card.ModelCard;
import io.churnline.model.metrics.Significance;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What one model's cohorts are measured against. */
final class DriftReference {
  // Scores that rest more than this on what moves with the calendar move with it too.
  private static final double MOST_CALENDAR_SHARE = 1.0 / 3;

  private final ModelCard card;
  private final List<String> features;
  private final Set<String> judged;
  private final Significance chance;

  DriftReference(ModelCard card, LakeView view) {
    this.card = card;
    this.features = List.copyOf(card.distributions().keySet());
    LocalDate from = card.reference().firstDate();
    Optional<LocalDate> firstDay = view.clean().calendar().firstActiveDay();
    long history = from == null ? 0 : ChronoUnit.DAYS.between(firstDay.orElse(from), from) + 1;
    // A window that was still filling in the training data would go on growing by itself.
    this.judged =
        FeatureCatalog.of(view.features()).entries().stream()
            .filter(entry -> entry.settlesAfter() != null && entry.settlesAfter() <= history)
            .filter(entry -> from == null || entry.existsOn(from))
            .map(entry -> entry.feature().name())
            .collect(Collectors.toSet());
    this.chance =
        PopulationStability.chanceWith(features.stream().filter(judged::contains).count());
  }

  List<String> features() {
    return features;
  }

  /** Of the predictions, then of each feature. */
  List<Bins> bins() {
    return Stream.concat(
            Stream.of(card.predictionDistribution()), card.distributions().values().stream())
        .map(Bins::of)
        .toList();
  }

  Shift ofScores(long[] counts) {
    boolean isJudged = calendarShare() <= MOST_CALENDAR_SHARE;
    return shift(null, card.predictionDistribution(), counts, isJudged);
  }

  Shift ofFeature(String name, long[] counts) {
    return shift(name, card.distributions().get(name), counts, judged.contains(name));
  }

  private Shift shift(String name, Distribution expected, long[] counts, boolean isJudged) {
    return PopulationStability.measure(
        name, expected, card.reference().customers(), counts, isJudged ? chance : null);
  }

  private double calendarShare() {
    return card.explanation().importances().stream()
        .filter(each -> features.contains(each.feature()) && !judged.contains(each.feature()))
        .mapToDouble(Explanation.Importance::share)
        .sum();
  }
}
