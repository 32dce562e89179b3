package io.churnline.pipeline.yaml;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.Aggregate;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Timing;
import io.churnline.support.Suggestions;
import io.churnline.support.Words;
import java.util.Map;
import java.util.Set;

/** Checks that the parts of a pipeline fit together. Needs no data. */
final class PipelineRules {
  private PipelineRules() {}

  static void check(Pipeline pipeline) {
    pipeline.train().checkSuits(pipeline.churn() != null);
    PeriodRules.check(pipeline);
    CampaignRules.check(pipeline);
    if (pipeline.target().timing() == Timing.NONE) {
      checkTable(pipeline);
    } else {
      pipeline.sources().forEach(PipelineRules::checkEventSource);
      Settings.check(
          !pipeline.customerSources().isEmpty(),
          "sources",
          "churn over time needs an event log: a source with id and time");
    }
    checkSourceNames(pipeline);
  }

  private static void checkTable(Pipeline pipeline) {
    String forEvents = "is for events; a customer table has no time axis";
    Settings.check(
        pipeline.sources().size() == 1,
        "sources",
        "a pipeline with a label column reads one source");
    String key = "sources." + pipeline.mainSource();
    SourceSpec source = pipeline.source(pipeline.mainSource());
    Settings.check(source.kind() == SourceSpec.Kind.TABLE, key + ".kind", "must be table");
    Settings.check(source.time() == null, key + ".time", forEvents);
    Settings.check(source.activity() == null, key + ".activity", forEvents);
    Settings.check(source.fixed() == null, key + ".fixed", forEvents);
    Settings.check(
        pipeline.cohort().equals(CohortSpec.DEFAULT), "cohort", forEvents + ". Use filter");
    Settings.check(pipeline.features().aggregates().isEmpty(), "features.aggregates", forEvents);
    Settings.check(pipeline.features().windows().isEmpty(), "features.windows", forEvents);
    Settings.check(
        source.id() == null || !pipeline.hasLabelIn(source.id()),
        key + ".id",
        "cannot also be the label");
  }

  private static void checkEventSource(String name, SourceSpec source) {
    String key = "sources." + name;
    Settings.check(
        source.kind() != SourceSpec.Kind.TABLE, key + ".kind", "table needs churn.label or amount");
    Settings.check(source.id() != null, key + ".id", "is required: the customer's column");
    Settings.check(source.score() == null, key + ".score", "is for a customer table");
    if (!SourceRole.of(source).has(Trait.ADDS_UP)) {
      Settings.check(
          source.activity() == null,
          key + ".activity",
          Words.lowerCase(source.kind()) + " are not activity");
    } else {
      Settings.check(source.fixed() == null, key + ".fixed", "is for attributes and periods");
      Settings.check(source.dated(), key + ".time", "is required, unless the path holds {date}");
    }
  }

  private static void checkSourceNames(Pipeline pipeline) {
    Map<String, Aggregate> aggregates = pipeline.features().aggregates();
    Map<String, QualitySpec.Check> checks = pipeline.quality().checks();
    CohortSpec cohort = pipeline.cohort();
    pipeline.target().sql().ifPresent(label -> checkInput(pipeline, "churn", label.source()));
    checks.forEach(
        (name, check) ->
            requireSource(pipeline, "quality.checks." + name + ".source", check.source()));
    aggregates.forEach(
        (name, each) -> checkInput(pipeline, "features.aggregates." + name, each.source()));
    cohort
        .thresholds()
        .forEach((name, rule) -> checkInput(pipeline, "cohort." + name, rule.source()));
    for (int i = 0; i < cohort.used().size(); i++) {
      checkInput(pipeline, "cohort.used." + i, cohort.used().get(i).source());
    }
    if (cohort.blockList() != null) {
      checkInput(pipeline, "cohort.block_list", cohort.blockList().source());
    }

    cohort.thresholds().values().forEach(rule -> checkCounted(pipeline, "cohort", rule.source()));
    cohort.used().forEach(use -> checkCounted(pipeline, "cohort.used", use.source()));
    aggregates.forEach(
        (name, each) -> checkCounted(pipeline, "features.aggregates." + name, each.source()));
  }

  private static void checkInput(Pipeline pipeline, String section, String source) {
    Settings.check(
        source == null || pipeline.campaign() == null || !source.equals(pipeline.campaign().sent()),
        section + ".source",
        "is campaign.sent, from which no feature, cohort or label is made");
    requireSource(pipeline, section + ".source", source);
  }

  /** For a rule or feature that counts records, as rewritten rows of periods are not. */
  private static void checkCounted(Pipeline pipeline, String key, String source) {
    String counted = pipeline.sourceOrMain(source);
    Settings.check(
        !pipeline.role(counted).has(Trait.SPANS_DAYS),
        key,
        "needs a log as its source, not periods: their rows show the day of the export."
            + " A column that never changes goes under fixed");
  }

  /** A setting that names no source passes. */
  static void requireSource(Pipeline pipeline, String key, String name) {
    Set<String> names = pipeline.sources().keySet();
    if (name != null && !names.contains(name)) {
      throw new SettingException(
          key, "there is no source '" + name + "'. " + Suggestions.forName(name, names));
    }
  }
}
