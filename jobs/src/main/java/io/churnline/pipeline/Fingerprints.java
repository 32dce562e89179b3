package io.churnline.pipeline;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.ChurnSpec;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.target.LabelColumn;
import io.churnline.pipeline.target.LabelSql;
import io.churnline.pipeline.target.Target;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;

/** Fingerprints of the settings that each stage's output depends on. Paths are never among them. */
public final class Fingerprints {
  private Fingerprints() {}

  /** How files are split into records. The key columns help to find a header. */
  public static String reading(SourceSpec source) {
    return RuleVersion.READING.mark(readingSettings(source));
  }

  public static String cleaning(Pipeline pipeline, String sourceName) {
    String settings = cleaningSettings(pipeline, sourceName);
    SourceSpec source = pipeline.source(sourceName);
    if (pipeline.role(sourceName) instanceof SourceRole.BlockList) {
      settings = Fingerprint.of(settings, "block list");
    }
    // These decide which rows are kept, and not what a row means: no model depends on them.
    if (source.key() != null
        && !source.comparedAtIngest()
        && pipeline.role(sourceName).versionKey().isEmpty()) {
      settings = Fingerprint.of(settings, source.key());
    }
    Map<String, String> checks = new TreeMap<>();
    pipeline
        .rejectingChecks(sourceName)
        .forEach((name, check) -> checks.put(name, check.fingerprint()));
    if (!checks.isEmpty()) {
      settings = Fingerprint.of(settings, checks, new TreeSet<>(pipeline.quality().accept()));
    }
    return RuleVersion.CLEANING.mark(settings);
  }

  private static String readingSettings(SourceSpec source) {
    return Fingerprint.of(source.format(), source.id(), source.time());
  }

  private static String cleaningSettings(Pipeline pipeline, String sourceName) {
    SourceSpec source = pipeline.source(sourceName);
    Optional<LabelColumn> label = pipeline.target().column();
    String settings =
        Fingerprint.of(
            readingSettings(source),
            source.kind(),
            source.dated(),
            source.types(),
            source.fill(),
            source.filter(),
            source.duplicates(),
            pipeline.timezone().getId(),
            label.map(LabelColumn::name).orElse(null),
            label.map(LabelColumn::positive).orElse(null));
    if (pipeline.experiment().isPresent()) {
      // The treatment is read as text.
      return Fingerprint.of(settings, pipeline.experiment().get().column());
    }
    return source.kind() == SourceSpec.Kind.PERIODS
        ? Fingerprint.of(
            settings,
            source.periodDates(),
            source.amount(),
            source.key(),
            source.fixed(),
            pipeline.except().orElse(null))
        : settings;
  }

  /**
   * What features and labels mean. A model is good only for the meaning that it was trained on. No
   * {@link RuleVersion} is part of it, so models outlive an upgrade.
   */
  public static String meaning(Pipeline pipeline) {
    Map<String, Object> sources = new TreeMap<>();
    for (String name : pipeline.sources().keySet()) {
      if (pipeline.role(name).has(Trait.SHAPES_LISTS)) {
        sources.put(
            name, List.of(cleaningSettings(pipeline, name), pipeline.source(name).ignore()));
      }
    }
    List<Object> parts =
        new ArrayList<>(
            Arrays.asList(
                sources,
                pipeline.activitySources(),
                pipeline.features(),
                labelSettings(pipeline),
                pipeline.target().column().map(LabelColumn::name).orElse(null)));
    if (pipeline.protectedColumns() != null && !pipeline.protectedColumns().isEmpty()) {
      parts.add(Map.of("protected", pipeline.protectedColumns()));
    }
    // Up to 0.2.0 the same settings labelled by the stop alone.
    if (pipeline.noticeColumn().isPresent()) {
      parts.add("notice is leaving");
    }
    return Fingerprint.of(parts.toArray());
  }

  // Two kinds of amount leave out their goal, which changes no label.
  private static Object labelSettings(Pipeline pipeline) {
    if (pipeline.target() instanceof Target.FutureSpend spend) {
      return List.of(
          spend.window(), spend.sum().text(), Objects.toString(spend.sum().source(), ""));
    }
    return pipeline.target() instanceof Target.TableAmount
        ? null
        : Objects.requireNonNullElse(pipeline.churn(), pipeline.amount());
  }

  /**
   * What is predicted. An edit that keeps it has its model compared with the one before. An upgrade
   * that calls for a new model does not, since it may have corrected the old one's figures.
   */
  public static String label(Pipeline pipeline) {
    return RuleVersion.TRAINING.mark(
        Fingerprint.of(
            labelSettings(pipeline),
            pipeline.target().column().map(LabelColumn::name).orElse(null),
            pipeline.noticeColumn().orElse(null)));
  }

  /** The settings that choose the examples, and the records that their labels are made from. */
  public static String population(Pipeline pipeline) {
    List<String> names = new ArrayList<>(pipeline.customerSources());
    names.add(pipeline.customerSource());
    names.addAll(pipeline.labelSources());
    Map<String, Object> sources = new TreeMap<>();
    for (String name : names) {
      SourceSpec source = pipeline.source(name);
      sources.put(name, Arrays.asList(source.id(), source.filter(), source.duplicates()));
    }
    return Fingerprint.of(sources, pipeline.cohort());
  }

  /** What counts as churn, for a campaign's ledger. */
  public static String churn(Pipeline pipeline) {
    return Fingerprint.of(
        pipeline.window(),
        Optional.ofNullable(pipeline.churn()).map(ChurnSpec::event).orElse(null),
        pipeline.except().orElse(null),
        pipeline.noticeColumn().orElse(null),
        pipeline
            .target()
            .sql()
            .map(LabelSql::source)
            .map(List::of)
            .orElseGet(pipeline::customerSources));
  }

  /** What the {@code features} table holds: the meaning, and who is in it. */
  public static String features(Pipeline pipeline) {
    List<Object> parts = new ArrayList<>(List.of(meaning(pipeline), pipeline.cohort()));
    pipeline.sources().values().stream()
        .map(SourceSpec::fixed)
        .filter(Objects::nonNull)
        .forEach(parts::add);
    if (List.of().equals(pipeline.protectedColumns())) {
      parts.add("nothing protected");
    }
    // Naming a feature brings it in where its column would give none.
    if (!pipeline.train().keep().isEmpty()) {
      parts.add(Map.of("keep", pipeline.train().keep()));
    }
    if (pipeline.report().value() != null
        && pipeline.sources().values().stream()
            .anyMatch(
                source -> source.kind() == SourceSpec.Kind.ATTRIBUTES && !source.hasDatedUnits())) {
      parts.add(Map.of("value", pipeline.report().value()));
    }
    return RuleVersion.FEATURES.mark(Fingerprint.of(parts.toArray()));
  }

  /** What else shapes a model. The cadence does not. */
  public static String recipe(Pipeline pipeline) {
    ObjectNode train = Json.MAPPER.valueToTree(pipeline.train());
    train.remove("every");
    List<Object> parts =
        new ArrayList<>(Arrays.asList(train, pipeline.amount(), pipeline.cohort()));
    // These let more columns in, which the next run should learn from.
    pipeline.sources().values().stream()
        .filter(source -> source.kind() != SourceSpec.Kind.PERIODS)
        .map(SourceSpec::fixed)
        .filter(Objects::nonNull)
        .forEach(parts::add);
    if (List.of().equals(pipeline.protectedColumns())) {
      parts.add("nothing protected");
    }
    return RuleVersion.TRAINING.mark(Fingerprint.of(parts.toArray()));
  }

  /** The settings that a report shows, beside those of the features. */
  public static List<Object> shownInReport(Pipeline pipeline) {
    return Arrays.asList(
        features(pipeline), pipeline.train(), pipeline.amount(), pipeline.report());
  }
}
