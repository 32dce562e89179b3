package io.churnline.pipeline.yaml;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.target.LabelSql;
import io.churnline.pipeline.time.Timing;
import io.churnline.support.Suggestions;
import io.churnline.support.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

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
    Map<String, String> named = new LinkedHashMap<>();
    named.put("churn", pipeline.target().sql().map(LabelSql::source).orElse(null));
    pipeline
        .quality()
        .checks()
        .forEach((name, check) -> named.put("quality.checks." + name, check.source()));
    pipeline
        .features()
        .aggregates()
        .forEach((name, aggregate) -> named.put("features.aggregates." + name, aggregate.source()));
    CohortSpec cohort = pipeline.cohort();
    named.put("cohort.events", sourceOf(cohort.events()));
    named.put("cohort.active_days", sourceOf(cohort.activeDays()));
    named.put("cohort.run", sourceOf(cohort.run()));
    for (int i = 0; i < cohort.used().size(); i++) {
      named.put("cohort.used." + i, cohort.used().get(i).source());
    }
    named.put("cohort.block_list", cohort.blockList() == null ? null : cohort.blockList().source());
    Set<String> sources = pipeline.sources().keySet();
    named.forEach(
        (key, source) -> {
          Settings.check(
              source == null
                  || key.startsWith("quality")
                  || pipeline.campaign() == null
                  || !source.equals(pipeline.campaign().sent()),
              key + ".source",
              "is campaign.sent, from which no feature, cohort or label is made");
          if (source != null && !sources.contains(source)) {
            throw new SettingException(
                key + ".source",
                "there is no source '" + source + "'. " + Suggestions.forName(source, sources));
          }
        });
    Stream.of(cohort.events(), cohort.activeDays(), cohort.run())
        .filter(Objects::nonNull)
        .forEach(rule -> PeriodRules.checkCounted(pipeline, "cohort", rule.source()));
    cohort.used().forEach(use -> PeriodRules.checkCounted(pipeline, "cohort.used", use.source()));
    pipeline
        .features()
        .aggregates()
        .forEach(
            (name, aggregate) ->
                PeriodRules.checkCounted(
                    pipeline, "features.aggregates." + name, aggregate.source()));
  }

  private static String sourceOf(CohortSpec.Threshold rule) {
    return rule == null ? null : rule.source();
  }
}
