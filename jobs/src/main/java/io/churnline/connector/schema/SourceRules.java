package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.text.Fields;
import io.churnline.connector.values.Ids;
import io.churnline.connector.values.Texts;
import io.churnline.connector.values.Times;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.target.LabelColumn;
import java.io.Serializable;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a pipeline file says about the columns of one source, looked up by key. */
final class SourceRules implements Serializable {
  final String name;
  final SourceRole role;
  final SourceSpec source;
  final ZoneId zone;
  final String idKey;
  final String timeKey;
  final String labelKey;

  /** The label's value for churn, or null. */
  final String positive;

  private final Map<String, String> spellings;
  private final Map<String, ColumnType> types = new LinkedHashMap<>();
  private final Map<String, String> fills = new LinkedHashMap<>();

  SourceRules(Pipeline pipeline, String name) {
    this.name = name;
    role = pipeline.role(name);
    source = role.spec();
    zone = pipeline.timezone();

    idKey = keyOf(source.id());
    timeKey = keyOf(source.time());
    Optional<LabelColumn> label = pipeline.target().column();
    String labelName = label.map(LabelColumn::name).orElse(null);
    labelKey = keyOf(labelName);
    positive = label.map(LabelColumn::positive).orElse(null);
    spellings = ColumnSpellings.of(pipeline, name);
    source.types().forEach((column, type) -> types.put(keyOf(column), type));
    source.fill().forEach((column, value) -> fills.put(keyOf(column), value));
    // Among numbers, one key with a letter in it would be lost.
    versionKey().forEach(column -> types.putIfAbsent(keyOf(column), ColumnType.TEXT));
    source.periodDates().values().forEach(column -> types.put(keyOf(column), ColumnType.TIME));
    if (source.amount() != null) {
      types.put(keyOf(source.amount()), ColumnType.NUMBER);
    }
    label.ifPresent(column -> types.put(labelKey, column.type()));
    String treatment = pipeline.target().experiment().column();
    if (treatment != null) {

      types.put(keyOf(treatment), ColumnType.TEXT);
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

  /** False where spellings must stay apart. */
  boolean unifiesCase(String column) {
    String key = keyOf(column);
    List<String> kept = Objects.requireNonNullElse(source.format().keepCase(), List.of());
    return !key.equals(idKey)
        && !namesPeriods(key)
        && !ColumnNames.looksLikeId(column)
        && !ColumnNames.looksPersonal(column)
        && kept.stream().map(SourceRules::keyOf).noneMatch(key::equals);
  }

  boolean namesPeriods(String key) {
    return versionKey().stream().map(SourceRules::keyOf).anyMatch(key::equals);
  }

  private List<String> versionKey() {
    return role.versionKey().orElse(List.of());
  }

  boolean meansMissing(String text) {
    List<String> declared = source.format().missing();
    return text == null || (declared == null ? Texts.meansMissing(text) : declared.contains(text));
  }

  /** True for an id such as "undefined" or "guest". A list of missing values replaces most. */
  boolean meansNobody(String id) {
    return Texts.meansNobody(id) || (source.format().missing() == null && Ids.isPlaceholder(id));
  }

  /** The reader of a file's records. */
  Fields fields(FileLayout layout) {
    // Of a block list, only the id is needed.
    return Fields.of(
        layout.with(layout.fields(), layout.conventions().or(source.format())),
        role.has(Trait.MUST_LOSE_NO_ROW));
  }

  /**
   * The reader of a column's times.
   *
   * @param unit of the numbers whose size does not show it; null to take the likelier one
   */
  Times times(String column, TimeUnit unit) {
    boolean birthdays = !keyOf(column).equals(timeKey) && ColumnNames.namesBirth(column);
    return new Times(zoneOf(column), zone, source.format().timePattern(), unit, birthdays);
  }

  /** The unit that the pipeline sets for dates beside the time column, or null. */
  TimeUnit unitOfDates() {
    TimeUnit unit = source.format().timeUnit();
    return unit == TimeUnit.DAYS || unit == TimeUnit.SPREADSHEET ? unit : null;
  }

  /**
   * @throws SettingException if the time column is named for several zones, and nothing says which
   */
  void requireClearZone() {
    if (timeKey == null || source.format().timezone() != null) {
      return;
    }
    List<ZoneId> zones = NamedZone.candidates(source.time());
    if (!zones.isEmpty() && zones.stream().noneMatch(this::hasPipelinesClocks)) {
      String either = zones.stream().map(ZoneId::getId).collect(Collectors.joining(" or "));
      String fault = "the zone in the name " + Texts.shown(source.time()) + " may be " + either;
      throw new SettingException(
          "sources." + name + ".format.timezone", "is needed, since " + fault);
    }
  }

  private boolean hasPipelinesClocks(ZoneId other) {
    return Stream.of("2024-01-15T00:00:00Z", "2024-07-15T00:00:00Z")
        .map(Instant::parse)
        .allMatch(time -> other.getRules().getOffset(time).equals(zone.getRules().getOffset(time)));
  }

  /** The setting corrects the time column's name, but "updated_utc" beside it stays in UTC. */
  private ZoneId zoneOf(String column) {
    ZoneId declared = source.format().timezone();
    ZoneId named = declared != null && keyOf(column).equals(timeKey) ? null : NamedZone.in(column);
    return named != null ? named : Objects.requireNonNullElse(declared, zone);
  }

  private static String keyOf(String column) {
    return column == null ? null : ColumnNames.key(column);
  }
}
