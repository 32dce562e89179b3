package io.churnline.input;

import io.churnline.input.values.Texts;
import io.churnline.pipeline.ColumnType;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.Source;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** What a pipeline file says about the columns of one source, looked up by key. */
final class SourceRules implements Serializable {
  final String name;
  final Source source;
  final ZoneId zone;
  final String idKey;
  final String timeKey;
  final String labelKey;

  /** The label's value for churn, or null. */
  final String positive;

  private final Map<String, String> spellings = new LinkedHashMap<>();
  private final Map<String, ColumnType> types = new LinkedHashMap<>();
  private final Map<String, String> fills = new LinkedHashMap<>();

  SourceRules(Pipeline pipeline, String name) {
    this.name = name;
    source = pipeline.sources().get(name);
    zone = pipeline.timezone();
    idKey = keyOf(source.id());
    timeKey = keyOf(source.time());
    labelKey = keyOf(pipeline.labelColumn());
    positive = pipeline.churn() == null ? null : pipeline.churn().positive();
    Stream.of(
            Stream.of(source.id(), source.time(), pipeline.labelColumn()),
            source.types().keySet().stream(),
            source.fill().keySet().stream(),
            source.duplicates().key().stream(),
            source.ignore().stream())
        .flatMap(names -> names)
        .filter(Objects::nonNull)
        .forEach(column -> spellings.putIfAbsent(keyOf(column), column));
    source.types().forEach((column, type) -> types.put(keyOf(column), type));
    source.fill().forEach((column, value) -> fills.put(keyOf(column), value));
    if (labelKey != null) {
      types.put(labelKey, pipeline.amount() == null ? ColumnType.BOOLEAN : ColumnType.NUMBER);
    }
    if (idKey != null) {
      types.put(idKey, ColumnType.TEXT);
    }
  }

  /** The name as the pipeline spells it; null if it does not name the column. */
  String spelling(String key) {
    return spellings.get(key);
  }

  /** Null where the values decide. */
  ColumnType declaredType(String key) {
    return types.get(key);
  }

  String fill(String key) {
    return fills.get(key);
  }

  /** False where spellings must stay apart, and where they would put a person into the schema. */
  boolean unifiesCase(String column) {
    String key = keyOf(column);
    List<String> kept = Objects.requireNonNullElse(source.format().keepCase(), List.of());
    return !key.equals(idKey)
        && !ColumnNames.looksLikeId(column)
        && !ColumnNames.looksPersonal(column)
        && kept.stream().map(SourceRules::keyOf).noneMatch(key::equals);
  }

  boolean meansMissing(String text) {
    List<String> declared = source.format().missing();
    return text == null || (declared == null ? Texts.meansMissing(text) : declared.contains(text));
  }

  private static String keyOf(String column) {
    return column == null ? null : ColumnNames.key(column);
  }
}
