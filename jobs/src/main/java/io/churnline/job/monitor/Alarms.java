package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Direction;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Figures;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.MonitorSpec;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Holds the measured figures against a pipeline's limits, and says what is past them. */
public record Alarms(MonitorSpec limits) {
  private static final int MOST_NAMED = 5;
  private static final double Z_95 = 1.96;

  /** What ranks churners, or how far off an amount is. */
  public static Metric judgedBy(Outcome outcome) {
    return outcome.realised() instanceof ChurnMetrics ? Metric.ROC_AUC : Metric.MAE;
  }

  /** The limit, or in a small cohort what chance alone can do. */
  public boolean drifted(Shift shift) {
    return shift.chance() != null && shift.psi() > Math.max(limits.drift(), shift.chance());
  }

  /** The features that are past the limit, the furthest first. */
  public List<Shift> driftedFeatures(Drift drift) {
    return drift.features().stream()
        .filter(this::drifted)
        .sorted(Comparator.comparingDouble(shift -> -shift.psi()))
        .toList();
  }

  List<String> of(LocalDate date, Drift drift) {
    List<String> warnings = new ArrayList<>();
    List<Shift> features = driftedFeatures(drift);
    if (!features.isEmpty()) {
      String named =
          features.stream()
              .limit(MOST_NAMED)
              .map(shift -> "'" + shift.name() + "' " + describe(shift))
              .collect(Collectors.joining(", "));
      int count = features.size();
      String subject = count == 1 ? "1 feature has" : Words.number(count) + " features have";
      String more = count > MOST_NAMED ? " and " + (count - MOST_NAMED) + " more" : "";
      warnings.add(
          "As of %s, %s drifted from the training data: %s%s."
              .formatted(date, subject, named, more));
    }
    if (drifted(drift.scores())) {
      warnings.add(
          "As of %s, the scores have drifted from those of the training data %s."
              .formatted(date, describe(drift.scores())));
    }
    return warnings;
  }

  /** True only of a decline past the limit whose 95% interval is clear of the validation's. */
  public boolean declined(Outcome outcome) {
    double realised = outcome.realised().value(judgedBy(outcome));
    double promised = outcome.validation().value(judgedBy(outcome));
    if (outcome.realised() instanceof ChurnMetrics churn) {
      return realised < promised * (1 - limits.decline())
          && churn.rocAucRange().high() < ((ChurnMetrics) outcome.validation()).rocAucRange().low();
    }
    return realised > promised * (1 + limits.decline())
        && realised - margin(outcome.realised()) > promised + margin(outcome.validation());
  }

  Optional<String> of(LocalDate date, Outcome outcome) {
    if (!declined(outcome)) {
      return Optional.empty();
    }
    Metric metric = judgedBy(outcome);
    return Optional.of(
        "The scores of %s did worse than validation promised: %s %s against %s."
            .formatted(
                date,
                metric.lowerIsBetter() ? "mean error" : "AUC",
                figure(outcome.realised().value(metric), metric),
                figure(outcome.validation().value(metric), metric)));
  }

  static String figure(double value, Metric metric) {
    return metric.lowerIsBetter() || Double.isNaN(value)
        ? Figures.of(value)
        : Words.format("%.3f", value);
  }

  /** Such as "higher" or "more often missing". */
  public static String words(Direction direction) {
    return switch (direction) {
      case HIGHER -> "higher";
      case LOWER -> "lower";
      case MORE_MISSING -> "more often missing";
      case LESS_MISSING -> "less often missing";
      case OTHER_MIX -> "another mix";
    };
  }

  private static String describe(Shift shift) {
    return Words.format("(%s, PSI %.2f)", words(shift.direction()), shift.psi());
  }

  private static double margin(Metrics metrics) {
    double mae = metrics.value(Metric.MAE);
    return Z_95 * Math.sqrt((metrics.value(Metric.MSE) - mae * mae) / (metrics.rows() - 1));
  }
}
