package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.AmountSpec;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.MonitorSpec;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Holds the measured figures against a pipeline's limits, and says what is past them.
 *
 * @param addsUp whether the predictions are meant to add up to the true total
 */
public record Alarms(MonitorSpec limits, boolean addsUp) {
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

  List<Alarm> of(LocalDate date, Drift drift) {
    List<Alarm> raised = new ArrayList<>();
    List<Shift> features = driftedFeatures(drift);
    if (!features.isEmpty()) {
      raised.add(new Alarm.FeaturesDrifted(date, features));
    }
    if (drifted(drift.scores())) {
      raised.add(new Alarm.ScoresDrifted(date, drift.scores()));
    }
    return raised;
  }

  List<Alarm> of(LocalDate date, Outcome outcome) {
    List<Alarm> raised = new ArrayList<>();
    if (declined(outcome)) {
      raised.add(new Alarm.Declined(date, outcome));
    }
    if (missedTotal(outcome)) {
      raised.add(new Alarm.MissedTotal(date, outcome));
    }
    return raised;
  }
}
