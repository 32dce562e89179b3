package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Direction;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.AmountSpec;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.MonitorSpec;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Holds the measured figures against a pipeline's limits, and says what is past them.
 *
 * @param addsUp whether the predictions are meant to add up to the true total
 */
public record Alarms(MonitorSpec limits, boolean addsUp) {
  private static final int MOST_NAMED = 5;
  // The weeks of any business differ somewhat, and a large cohort tells every gap from chance.
  private static final double TOTALS_APART = 0.2;

  static Alarms of(Pipeline pipeline) {
    return new Alarms(pipeline.monitor(), pipeline.target().goal() == AmountSpec.Goal.MEAN);
  }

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

  /** True only of a decline that is past the limit, and beyond chance. */
  public boolean declined(Outcome outcome) {
    return looksWorse(outcome) && OutcomeChecks.qualityDiffers(outcome);
  }

  /** True only where one total is over a fifth above the other, and beyond chance. */
  public boolean missedTotal(Outcome outcome) {
    return looksOff(outcome) && OutcomeChecks.totalDiffers(outcome);
  }

  /** Whether a figure is past its limit, be it by chance or not. */
  public boolean pastALimit(Outcome outcome) {
    return looksWorse(outcome) || looksOff(outcome);
  }

  private boolean looksWorse(Outcome outcome) {
    Metric metric = judgedBy(outcome);
    double realised = outcome.realised().value(metric);
    double promised = outcome.validation().value(metric);
    return metric.lowerIsBetter()
        ? realised > promised * (1 + limits.decline())
        : realised < promised * (1 - limits.decline());
  }

  private boolean looksOff(Outcome outcome) {
    double smaller = Math.min(Math.abs(outcome.predicted()), Math.abs(outcome.actual()));
    return addsUp && Math.abs(outcome.predicted() - outcome.actual()) > TOTALS_APART * smaller;
  }

  List<String> of(LocalDate date, Outcome outcome) {
    List<String> warnings = new ArrayList<>();
    if (declined(outcome)) {
      Metric metric = judgedBy(outcome);
      warnings.add(
          "The scores of %s did worse than validation promised: %s %s against %s."
              .formatted(
                  date,
                  metric.lowerIsBetter() ? "mean error" : "AUC",
                  figure(outcome.realised().value(metric), metric),
                  figure(outcome.validation().value(metric), metric)));
    }
    if (missedTotal(outcome)) {
      warnings.add(
          "The scores of %s were too %s: %s."
              .formatted(
                  date, outcome.predicted() > outcome.actual() ? "high" : "low", totals(outcome)));
    }
    return warnings;
  }

  /** Of the scores, such as "they expected 534 to leave, and 210 did". */
  public static String totals(Outcome outcome) {
    if (!(outcome.realised() instanceof ChurnMetrics)) {
      return "they predicted a total of %s, and it was %s"
          .formatted(Figures.of(outcome.predicted()), Figures.of(outcome.actual()));
    }
    return Words.format(
        outcome.repeats() == null
            ? "they expected %,.0f to leave, and %,.0f did"
            : "they expected %,.0f to leave if left alone, and about %,.0f would have",
        outcome.predicted(),
        outcome.actual());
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
}
