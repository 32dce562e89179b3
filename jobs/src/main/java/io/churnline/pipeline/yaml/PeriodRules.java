package io.churnline.pipeline.yaml;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.ChurnSpec;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Suggestions;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Checks that a source of periods and the rest of the pipeline fit together. */
final class PeriodRules {
  private PeriodRules() {}

  static void check(Pipeline pipeline) {
    Optional<String> billing = Optional.ofNullable(pipeline.churn()).map(ChurnSpec::subscription);
    billing.ifPresent(
        name -> {
          Set<String> names = pipeline.sources().keySet();
          Settings.check(
              names.contains(name),
              "churn.subscription",
              "there is no source '" + name + "'. " + Suggestions.forName(name, names));
          Settings.check(
              pipeline.source(name).kind() == SourceSpec.Kind.PERIODS,
              "churn.subscription",
              "the source '" + name + "' needs kind: periods, and the column of their start");
        });
    pipeline
        .sources()
        .forEach(
            (name, source) -> {
              String at = "sources." + name + ".";
              if (source.kind() == SourceSpec.Kind.PERIODS) {
                Settings.check(
                    billing.equals(Optional.of(name)),
                    at + "kind",
                    "periods is for the one source that churn.subscription names");
                checkPeriods(at, source);
              } else {
                String forPeriods = "is for kind: periods";
                source
                    .periodDates()
                    .keySet()
                    .forEach(key -> Settings.check(false, at + key, forPeriods));
                Settings.check(source.amount() == null, at + "amount", forPeriods);
                Settings.check(source.through() == null, at + "through", forPeriods);
              }
            });
    if (billing.isPresent() && pipeline.activitySources().isEmpty()) {
      Settings.check(
          pipeline.cohort().activeWithin() == null,
          "cohort.active_within",
          "needs a log of activity beside the periods");
    }
  }

  /** For a rule or feature that counts records, as rewritten rows of periods are not. */
  static void checkCounted(Pipeline pipeline, String key, String source) {
    Settings.check(
        !pipeline
            .role(Objects.requireNonNullElseGet(source, pipeline::mainSource))
            .has(Trait.SPANS_DAYS),
        key,
        "needs a log as its source, not periods: their rows show the day of the export."
            + " A column that never changes goes under fixed");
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
    source
        .periodDates()
        .forEach(
            (key, column) -> {
              String other = roles.put(column, key);
              Settings.check(other == null, at + key, "'" + column + "' is already the " + other);
              Settings.check(
                  !source.holdsFixed(column),
                  at + "fixed",
                  "'" + column + "' is the " + key + ", so it cannot be fixed too");
            });
  }
}
