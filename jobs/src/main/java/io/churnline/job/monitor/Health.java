package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The newest figures of monitoring, for {@code status}.
 *
 * @param realised null until a date's label is mature
 */
public record Health(Drifted drift, Realised realised, List<String> warnings) {
  /**
   * @param features the PSI of those that are past the limit, the furthest first
   */
  public record Drifted(LocalDate date, double scorePsi, Map<String, Double> features) {}

  /**
   * @param figures by their names in the {@code monitoring} table
   */
  public record Realised(LocalDate date, Map<String, Double> figures) {}

  /** Empty if no scores have been checked. */
  public static Optional<Health> of(Monitoring monitoring) {
    Map.Entry<LocalDate, Drift> drift = monitoring.drifts().lastEntry();
    if (drift == null) {
      return Optional.empty();
    }
    Map<String, Double> features = new LinkedHashMap<>();
    for (var shift : monitoring.alarms().driftedFeatures(drift.getValue())) {
      features.put(shift.name(), shift.psi());
    }
    Map.Entry<LocalDate, Outcome> outcome = monitoring.outcomes().lastEntry();
    Drifted drifted = new Drifted(drift.getKey(), drift.getValue().scores().psi(), features);
    Realised realised =
        outcome == null ? null : new Realised(outcome.getKey(), Slices.figures(outcome.getValue()));
    return Optional.of(
        new Health(drifted, realised, monitoring.raised().stream().map(Alarm::sentence).toList()));
  }

  /** A few lines for the terminal. */
  public Stream<String> describe() {
    List<String> lines = new ArrayList<>();
    String features = Words.counted(drift.features().size(), "feature");
    String drifted = "drift as of %s: PSI %.3f for the scores, %s past the limit";
    lines.add(Words.format(drifted, drift.date(), drift.scorePsi(), features));
    if (realised == null) {
      lines.add("no scores have labels to be checked against yet");
    } else if (realised.figures().containsKey(Metric.MAE.key())) {
      lines.add("scores of %s: %s".formatted(realised.date(), compared("MAE", Metric.MAE)));
    } else {
      lines.add("scores of %s: %s".formatted(realised.date(), compared("AUC", Metric.ROC_AUC)));
      String precision = figure("", Metric.PRECISION);
      String recall = figure("", Metric.RECALL);
      lines.add(
          "  precision %s, recall %s, lift %s"
              .formatted(precision, recall, figure("", Metric.LIFT)));
    }
    warnings.forEach(warning -> lines.add("warning: " + warning));
    return lines.stream();
  }

  private String compared(String title, Metric metric) {
    String promised = figure(Slices.VALIDATION, metric);
    return "%s %s (validation %s, baseline %s)"
        .formatted(title, figure("", metric), promised, figure(Slices.BASELINE, metric));
  }

  private String figure(String prefix, Metric metric) {
    return Alarm.figure(realised.figures().getOrDefault(prefix + metric.key(), Double.NaN), metric);
  }
}
