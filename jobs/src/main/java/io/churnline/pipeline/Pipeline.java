package io.churnline.pipeline;

import io.churnline.pipeline.spec.AmountSpec;
import io.churnline.pipeline.spec.ChurnSpec;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.MonitorSpec;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.ReportSpec;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.TrainSpec;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** One pipeline file. {@code PipelineFile} reads it and checks how its parts fit together. */
public record Pipeline(
    String name,
    ZoneId timezone,
    String lake,
    Map<String, SourceSpec> sources,
    ChurnSpec churn,
    AmountSpec amount,
    CohortSpec cohort,
    FeaturesSpec features,
    TrainSpec train,
    QualitySpec quality,
    MonitorSpec monitor,
    ReportSpec report)
    implements Serializable {

  // Names become folders in the lake and ids in Airflow.
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]*");
  private static final String NAME_RULE = "must be made of letters, digits, '-' and '_'";

  public Pipeline {
    Settings.check(name != null, "name", "is required");
    Settings.check(NAME.matcher(name).matches(), "name", NAME_RULE);
    timezone = Objects.requireNonNullElse(timezone, ZoneId.of("UTC"));
    sources = Settings.map(sources, "sources");
    Settings.check(!sources.isEmpty(), "sources", "needs at least one source");
    for (String source : sources.keySet()) {
      Settings.check(NAME.matcher(source).matches(), "sources." + source, "the name " + NAME_RULE);
    }
    Settings.check(
        (churn == null) != (amount == null), "churn", "set exactly one of churn and amount");
    cohort = Objects.requireNonNullElse(cohort, CohortSpec.DEFAULT);
    features = Objects.requireNonNullElse(features, FeaturesSpec.AUTOMATIC);
    train = Objects.requireNonNullElse(train, TrainSpec.DEFAULT);
    quality = Objects.requireNonNullElse(quality, QualitySpec.DEFAULT);
    monitor = Objects.requireNonNullElse(monitor, MonitorSpec.DEFAULT);
    report = Objects.requireNonNullElse(report, ReportSpec.DEFAULT);
  }

  /** The column that labels a customer table, or null when labels come from events. */
  public String labelColumn() {
    return amount != null ? amount.target() : churn.label();
  }

  /** True for one row per customer or claim, with no time axis. */
  public boolean tabular() {
    return labelColumn() != null;
  }

  /** True when labels look ahead over a horizon. */
  public boolean forecasts() {
    return churn != null && churn.horizon() != null;
  }

  /** The sources whose records show a customer to be active: event logs, else per-day tables. */
  public List<String> activitySources() {
    boolean hasEvents = sources.values().stream().anyMatch(s -> s.kind() == SourceSpec.Kind.EVENTS);
    SourceSpec.Kind usual = hasEvents ? SourceSpec.Kind.EVENTS : SourceSpec.Kind.DAILY;
    return sources.entrySet().stream()
        .filter(
            e -> Objects.requireNonNullElse(e.getValue().activity(), e.getValue().kind() == usual))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** The source that a rule or feature reads when it names none. */
  public String mainSource() {
    return tabular() ? sources.keySet().iterator().next() : activitySources().get(0);
  }

  /** Gives every source its kind, and makes paths absolute. */
  public Pipeline settled(UnaryOperator<String> resolvePath) {
    Map<String, SourceSpec> settled = new LinkedHashMap<>();
    sources.forEach(
        (key, source) -> settled.put(key, source.settled(usualKind(source), resolvePath)));
    String settledLake = lake == null ? null : resolvePath.apply(lake);
    return new Pipeline(
        name,
        timezone,
        settledLake,
        settled,
        churn,
        amount,
        cohort,
        features,
        train,
        quality,
        monitor,
        report);
  }

  private SourceSpec.Kind usualKind(SourceSpec source) {
    if (tabular()) {
      return SourceSpec.Kind.TABLE;
    }
    return source.time() != null ? SourceSpec.Kind.EVENTS : SourceSpec.Kind.ATTRIBUTES;
  }

  /** The last day that has ended. */
  public LocalDate yesterday() {
    return LocalDate.now(timezone).minusDays(1);
  }
}
