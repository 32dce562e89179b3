package io.churnline.pipeline.yaml;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.HashMap;
import java.util.Map;

/** Checks that a source of periods and the rest of the pipeline fit together. */
final class PeriodRules {
  private PeriodRules() {}

  static void check(Pipeline pipeline) {
    String billing = pipeline.churn() == null ? null : pipeline.churn().subscription();
    PipelineRules.requireSource(pipeline, "churn.subscription", billing);
    Settings.check(
        billing == null || pipeline.source(billing).kind() == SourceSpec.Kind.PERIODS,
        "churn.subscription",
        "the source '" + billing + "' needs kind: periods, and the column of their start");
    pipeline.sources().forEach((name, source) -> checkSource(name, source, billing));
    if (billing != null && pipeline.activitySources().isEmpty()) {
      Settings.check(
          pipeline.cohort().activeWithin() == null,
          "cohort.active_within",
          "needs a log of activity beside the periods");
    }
  }

  private static void checkSource(String name, SourceSpec source, String billing) {
    String at = "sources." + name + ".";
    if (source.kind() == SourceSpec.Kind.PERIODS) {
      Settings.check(
          name.equals(billing),
          at + "kind",
          "periods is for the one source that churn.subscription names");
      checkPeriods(at, source);
    } else {
      String forPeriods = "is for kind: periods";
      source.periodDates().keySet().forEach(key -> Settings.check(false, at + key, forPeriods));
      Settings.check(source.amount() == null, at + "amount", forPeriods);
      Settings.check(source.through() == null, at + "through", forPeriods);
    }
  }

  private static void checkPeriods(String at, SourceSpec source) {
    Settings.check(
        source.start() != null, at + "start", "is required: the column of a period's first day");
    Settings.check(
        source.end() != null || source.expires() != null,
        at + "end",
        "set end (when it really stopped), expires (when it stops unless renewed), or both");
    Settings.check(
        source.time() == null,
        at + "time",
        "periods have a start, and {date} in the path dates an export");
    Settings.check(
        source.duplicates().key().isEmpty(), at + "duplicates.key", "for periods, set key");
    Settings.check(
        source.through() == null || !source.dated(),
        at + "through",
        "has no use with {date} in the path: an export reaches to its date");
    Map<String, String> roles = new HashMap<>();
    for (Map.Entry<String, String> date : source.periodDates().entrySet()) {
      String key = date.getKey();
      String column = date.getValue();
      String other = roles.put(column, key);
      Settings.check(other == null, at + key, "'" + column + "' is already the " + other);
      Settings.check(
          !source.holdsFixed(column),
          at + "fixed",
          "'" + column + "' is the " + key + ", so it cannot be fixed too");
    }
  }
}
