package io.churnline.run.spelling;

import static io.churnline.run.spelling.SettingsTree.escaped;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.model.Problem;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.SqlSyntax;
import io.churnline.pipeline.spec.Aggregate;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.Duplicates;
import io.churnline.pipeline.spec.Flag;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.ModelSpec;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.Window;
import io.churnline.support.Json;
import java.nio.charset.Charset;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * A pipeline file in the spelling of settings that a lake was built with.
 *
 * <p>First the file's columns get the lake's names. Then each setting takes the lake's value, if
 * that would mean the same in this file. So the result always means what the file does, and a
 * setting that is not listed here stays the file's own.
 */
final class Respelling {
  private final Pipeline file;
  private final Pipeline built;
  private final SettingsTree now;
  private final SettingsTree was;
  private final Map<String, SourceColumns> sources = new LinkedHashMap<>();
  private final Meanings meanings;
  private final Map<String, String> keysInFile = new HashMap<>();
  private int differences;

  /**
   * @param inClean the columns of a source's clean table; asked only about what is spelt otherwise
   */
  Respelling(Pipeline file, Pipeline built, Function<String, List<String>> inClean) {
    this.file = file;
    this.built = built;
    now = new SettingsTree(file);
    was = new SettingsTree(built);
    for (String name : file.sources().keySet()) {
      sources.put(name, new SourceColumns(file, built, name, () -> inClean.apply(name)));
    }
    meanings = new Meanings(file, inClean);
    keep("timezone", ZoneId.class, Meanings::zone);
    keepSet("protected", String.class, ColumnNames::key);
    sources.keySet().forEach(this::keepSource);
    keepOrderOfSources();
    keepTarget();
    keepCohort();
    keepFeatures();
    keepTraining();
    keepQuality();
  }

  Pipeline pipeline() {
    return now.pipeline();
  }

  /** How many of the settings that have several spellings mean something else than the lake's. */
  int differences() {
    return differences;
  }

  /** The file's key for one of {@link #pipeline}, whose lists may have another order. */
  String keyInFile(String key) {
    for (String at = key; at.contains("."); at = StringUtils.substringBeforeLast(at, ".")) {
      if (keysInFile.containsKey(at)) {
        return keysInFile.get(at) + key.substring(at.length());
      }
    }
    return key;
  }

  private void keepSource(String name) {
    String at = "sources." + name + ".";
    SourceSpec source = file.source(name);
    SourceColumns columns = sources.get(name);
    for (String key :
        List.of("id", "time", "start", "end", "expires", "notice", "amount", "changed")) {
      keepColumn(at + key, columns);
    }
    for (String key : List.of("ignore", "fixed", "key", "duplicates.key")) {
      now.changeTexts(at + key, columns::spelt);
      keepSet(at + key, String.class, columns::identity);
    }
    for (String key : List.of(at + "types", at + "fill")) {
      List<String> named = now.names(key);
      named.forEach(
          column -> keysInFile.put(key + "." + columns.spelt(column), key + "." + column));
      now.rewrite(key, named, columns::spelt);
      keepIf(key, JsonNode.class, Objects::equals);
    }
    keepSql(at + "filter", name);
    if (!source.duplicates().key().isEmpty()) {
      keepDefault(at + "duplicates.within", Integer.class, Duplicates.USUAL_WITHIN);
    }
    keep(at + "query", String.class, Meanings::query);
    now.changeTexts(at + "format.columns", columns::spelt);
    keep(at + "format.columns", String[].class, all -> Stream.of(all).map(columns::spelt).toList());
    keep(at + "format.encoding", String.class, Charset::forName);
    keepSet(at + "format.missing", String.class, text -> text);
    keepSet(at + "format.keep_case", String.class, ColumnNames::key);
    keepIf(
        at + "format.timezone",
        ZoneId.class,
        (one, other) -> meanings.zoneOf(source, one).equals(meanings.zoneOf(source, other)));
  }

  // The first log is what a setting reads when it names no source.
  private void keepOrderOfSources() {
    List<String> order = was.names("sources");
    String first =
        order.stream()
            .filter(file.activitySources()::contains)
            .findFirst()
            .orElse(file.mainSource());
    if (first.equals(file.mainSource())) {
      keepOrder("sources");
    }
  }

  private void keepTarget() {
    for (String key : List.of("churn.label", "churn.treatment", "amount.target")) {
      keepColumn(key, sources.get(file.mainSource()));
    }
    for (String key : List.of("churn.positive", "churn.control")) {
      keepIf(key, String.class, Meanings::sameLabel);
    }
    keepSql("churn.except", file.customerSource());
    file.target()
        .sql()
        .ifPresent(
            label -> {
              keepSql(label.key(), label.source());
              String section = StringUtils.substringBefore(label.key(), ".");
              keepDefault(section + ".source", String.class, file.mainSource());
            });
    if (file.campaign() != null) {
      keepDefault("campaign.rest", Integer.class, file.window().days());
    }
  }

  private void keepCohort() {
    int horizon = file.window().days();
    // Subscribers have no such default.
    if (horizon > 0 && file.customerSources().equals(file.activitySources())) {
      keepDefault("cohort.active_within", Integer.class, CohortSpec.usualActiveWithin(horizon));
    }
    keepDefault("cohort.min_tenure", Integer.class, 0);
    file.cohort()
        .thresholds()
        .forEach(
            (name, rule) -> {
              renameSql("cohort." + name + ".where", rule.source());
              keep("cohort." + name, CohortSpec.Threshold.class, meanings::threshold);
            });
    for (int i = 0; i < file.cohort().used().size(); i++) {
      renameSql("cohort.used." + i + ".event", file.cohort().used().get(i).source());
    }
    keepSet("cohort.used", CohortSpec.Use.class, meanings::use);
  }

  private void keepFeatures() {
    keep("features.windows", Window[].class, windows -> meanings.windows(List.of(windows)));
    keep("features.price", String.class, ColumnNames::key);
    keep("features.quantity", String.class, ColumnNames::key);
    file.features()
        .aggregates()
        .forEach(
            (name, aggregate) -> {
              String key = "features.aggregates." + escaped(name);
              renameSql(key + "." + aggregate.operation().getKey(), aggregate.source());
              renameSql(key + ".where", aggregate.source());
              keep(key, Aggregate.class, each -> meanings.aggregate(name, each));
            });
    keepOrder("features.aggregates");
    for (String name : file.features().derived().keySet()) {
      String key = "features.derived." + escaped(name);
      now.changeTexts(key, this::formula);
      keep(key, String.class, meanings::formula);
    }
    for (String key : List.of("features.use", "train.keep")) {
      now.changeTexts(key, this::feature);
      keepSet(key, String.class, name -> name);
    }
    now.changeTexts("report.value", this::feature);
  }

  private String formula(String sql) {
    if (file.target().column().isPresent()) {
      return sources.get(file.mainSource()).sql(sql);
    }
    boolean respelt = sources.values().stream().anyMatch(SourceColumns::anyRespelt);
    return respelt ? SqlSyntax.renamed(sql, this::feature) : sql;
  }

  /** The lake's name for a feature that is named after a column. */
  private String feature(String name) {
    if (meanings.isDeclared(name) || wasNamed(name)) {
      return name;
    }
    if (file.target().column().isPresent()) {
      return sources.get(file.mainSource()).speltInSql(name);
    }
    String spelt = name;
    for (SourceColumns columns : sources.values()) {
      spelt = columns.speltInFeature(spelt);
    }
    return spelt;
  }

  private boolean wasNamed(String feature) {
    return built.features().use().contains(feature)
        || built.train().keep().contains(feature)
        || feature.equals(built.report().value());
  }

  private void keepTraining() {
    Metric usual = new Problem(file).labels().usualMetric();
    keepDefault("train.metric", Metric.class, usual);
    if (usual.measuresChurn()) {
      keepDefault("train.flag", Flag.class, Flag.BEST_F1);
    }
    // In order, since the first of two equal candidates wins.
    keep("train.models", ModelSpec[].class, all -> Stream.of(all).map(meanings::model).toList());
  }

  private void keepQuality() {
    keepSet("quality.accept", LocalDate.class, date -> date);
    file.quality()
        .checks()
        .forEach(
            (name, check) -> {
              String at = "quality.checks." + escaped(name) + ".";
              for (String key : List.of("not_null", "range", "sql")) {
                keepSql(at + key, check.source());
              }
              renameSql(at + "unique", check.source());
              keepSet(at + "unique", String.class, sql -> meanings.sql(sql, check.source()));
            });
  }

  private void keepColumn(String key, SourceColumns columns) {
    now.changeTexts(key, columns::spelt);
    keep(key, String.class, columns::identity);
  }

  private void keepSql(String key, String source) {
    renameSql(key, source);
    keep(key, String.class, sql -> meanings.sql(sql, source));
  }

  private void renameSql(String key, String source) {
    now.changeTexts(key, sources.get(file.sourceOrMain(source))::sql);
  }

  private void keepOrder(String map) {
    if (Set.copyOf(now.names(map)).equals(Set.copyOf(was.names(map)))) {
      now.rewrite(map, was.names(map), name -> name);
    } else {
      differences++;
    }
  }

  /** For a list whose order and repeats say nothing. */
  private <T> void keepSet(String key, Class<T> type, Function<T, ?> meaning) {
    Function<JsonNode, List<Object>> items =
        list -> {
          List<Object> all = new ArrayList<>();
          list.forEach(item -> all.add(meaning.apply(Json.MAPPER.convertValue(item, type))));
          return all;
        };
    JsonNode written = now.get(key);
    if (keep(key, JsonNode.class, list -> Set.copyOf(items.apply(list)))) {
      List<Object> inFile = items.apply(written);
      List<Object> inLake = items.apply(was.get(key));
      for (int i = 0; i < inLake.size(); i++) {
        keysInFile.put(key + "." + i, key + "." + inFile.indexOf(inLake.get(i)));
      }
    }
  }

  private <T> void keepDefault(String key, Class<T> type, T usual) {
    keepIf(
        key,
        type,
        (one, other) ->
            Objects.requireNonNullElse(one, usual)
                .equals(Objects.requireNonNullElse(other, usual)));
  }

  private <T> boolean keep(String key, Class<T> type, Function<T, ?> meaning) {
    return keepIf(
        key,
        type,
        (one, other) ->
            one != null && other != null && meaning.apply(one).equals(meaning.apply(other)));
  }

  /**
   * @param same takes the file's value and the lake's, each null if it is not set
   * @return whether the lake's spelling has replaced the file's
   */
  private <T> boolean keepIf(String key, Class<T> type, BiPredicate<T, T> same) {
    // As text, since the order of a grid's keys is part of a fingerprint.
    if (now.get(key).toString().equals(was.get(key).toString())) {
      return false;
    }
    if (!same.test(now.get(key, type), was.get(key, type))) {
      differences++;
      return false;
    }
    now.set(key, was.get(key));
    return true;
  }
}
