package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.Objects;

/**
 * When monitoring warns, and whether a warning brings the next training forward.
 *
 * @param drift the population stability index, beyond chance, at which a feature or the scores warn
 * @param decline the share by which realised AUC may fall, or the error rise, from validation
 * @param retrainAfter train on a warning once the last training is this many days old; null for
 *     never
 */
public record MonitorSpec(Double drift, Double decline, Integer retrainAfter)
    implements Serializable {
  public static final MonitorSpec DEFAULT = new MonitorSpec(null, null, null);

  public MonitorSpec {
    Settings.check(drift == null || drift > 0, "drift", "must be above 0, not " + drift);
    TrainSpec.checkShare(decline, "decline");
    Settings.atLeast(retrainAfter, 1, "retrain_after");
    drift = Objects.requireNonNullElse(drift, 0.25);
    decline = Objects.requireNonNullElse(decline, 0.05);
  }
}
