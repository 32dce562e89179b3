package io.churnline.input;

import io.churnline.input.Fields.Field;
import io.churnline.input.values.Numbers;
import io.churnline.pipeline.ColumnType;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.DataException;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Learns a source's columns and their types from its records, in any order and in any number of
 * parts. In a dated source a type rests on the column's earliest values, so later ones cannot
 * change it. Not for several threads.
 */
public final class SourceSurvey implements Serializable {
  private static final long NO_DAY = Long.MAX_VALUE;
  private static final Set<String> PLACE_WORDS =
      Set.of("country", "region", "continent", "market", "territory", "geo");

  private final SourceRules rules;
  private final Map<String, ColumnSurvey> columns = new HashMap<>();
  private transient OpenFile file;

  /** Records come file by file, so what is worked out for one is kept for the next. */
  private record OpenFile(
      FileLayout layout,
      LocalDate date,
      Fields fields,
      RecordClock clock,
      List<ColumnSurvey> columns) {}

  public SourceSurvey(Pipeline pipeline, String sourceName) {
    this(new SourceRules(pipeline, sourceName));
  }

  private SourceSurvey(SourceRules rules) {
    this.rules = rules;
  }

  /** Notes a record, and returns its day in the pipeline's zone, or null if it has none. */
  public LocalDate add(FileLayout layout, LocalDate fileDate, String text) {
    open(layout, fileDate);
    boolean readable;
    try {
      readable = file.fields().read(text) == null;
    } catch (FileFault e) {
      throw tooManyColumns();
    }
    Instant time = readable ? file.clock().of(file.fields()) : file.clock().ofUnreadable();
    LocalDate date = time == null ? null : LocalDate.ofInstant(time, rules.zone);
    if (readable) {
      note(date == null ? NO_DAY : date.toEpochDay());
    }
    return date;
  }

  /** Notes the columns that a file's header names, which a file without rows has too. */
  public void addHeader(FileLayout layout) {
    open(layout, null);
    List<Field> fields = file.fields().all();
    for (int i = 0; i < fields.size(); i++) {
      column(fields.get(i).key, fields.get(i).name).seen(fields.get(i).name, NO_DAY, i);
    }
  }

  /** A survey of both sets of records. */
  public SourceSurvey merge(SourceSurvey other) {
    SourceSurvey merged = new SourceSurvey(rules);
    for (SourceSurvey part : List.of(this, other)) {
      part.columns.forEach((key, column) -> merged.column(key, column.name()).addAll(column));
    }
    return merged;
  }

  /**
   * The settled columns, in their places and with their types unless the pipeline declares others,
   * and then the new ones. A column without any value waits for one, unless the pipeline names it.
   */
  public SourceSchema settle(SourceSchema settled) {
    List<SourceColumn> result = new ArrayList<>();
    Set<String> placed = new HashSet<>();
    for (SourceColumn column : settled.columns()) {
      String key = ColumnNames.key(column.name());
      placed.add(key);
      String name = Objects.requireNonNullElse(rules.spelling(key), column.name());
      ColumnType type = Objects.requireNonNullElse(rules.declaredType(key), column.type());
      result.add(
          new SourceColumn(
              name, type, column.holdsCodes(), categories(name, type, column.categories())));
    }
    columns.entrySet().stream()
        .filter(entry -> !placed.contains(entry.getKey()))
        .sorted(Map.Entry.comparingByValue(ColumnSurvey.ORDER))
        .map(entry -> inferred(entry.getKey(), entry.getValue()))
        .filter(Objects::nonNull)
        .forEach(result::add);
    return new SourceSchema(result);
  }

  /** Every column met, also those that {@link #settle} leaves out. */
  public List<String> columnsSeen() {
    return columns.values().stream().sorted(ColumnSurvey.ORDER).map(ColumnSurvey::name).toList();
  }

  private SourceColumn inferred(String key, ColumnSurvey column) {
    ValueTally values = column.values();
    String named = rules.spelling(key);
    if (named == null && (values.total() == 0 || column.name().equals(ColumnNames.ROW_INDEX))) {
      return null;
    }
    String name = Objects.requireNonNullElse(named, column.name());
    ColumnType type = rules.declaredType(key);
    if (type == null) {
      type = inferredType(key, name, values);
    }
    boolean places = !Collections.disjoint(ColumnNames.words(name), PLACE_WORDS);
    boolean codes = values.holdsLetterCodes() || (places && values.total() == 0);
    List<String> categories = column.holdsCategories() ? categories(name, type, List.of()) : null;
    return new SourceColumn(name, type, type == ColumnType.TEXT && codes, categories);
  }

  private List<String> categories(String name, ColumnType type, List<String> settled) {
    if (settled == null || type != ColumnType.TEXT || !rules.unifiesCase(name)) {
      return null;
    }
    ColumnSurvey column = columns.get(ColumnNames.key(name));
    return column == null ? settled : column.spellings().extend(settled);
  }

  private ColumnType inferredType(String key, String name, ValueTally values) {
    if (key.equals(rules.timeKey)) {
      return values.timeType();
    }
    if (values.total() == 0) {
      String fill = rules.fill(key);
      boolean numeric = fill != null && !Double.isNaN(Numbers.parse(fill, null));
      return numeric ? ColumnType.NUMBER : ColumnType.TEXT;
    }
    return ColumnNames.namesCode(name) ? ColumnType.TEXT : values.type();
  }

  @SuppressWarnings("ReferenceEquality") // Spares comparing every name for every record.
  private void open(FileLayout layout, LocalDate date) {
    if (file == null
        || !Objects.equals(file.date(), date)
        || (file.layout() != layout && !file.layout().equals(layout))) {
      file =
          new OpenFile(
              layout, date, Fields.of(layout), new RecordClock(rules, date), new ArrayList<>());
    }
  }

  private void note(long day) {
    List<Field> fields = file.fields().all();
    for (int i = 0; i < fields.size(); i++) {
      Field field = fields.get(i);
      if (i == file.columns().size()) {
        file.columns().add(column(field.key, field.name));
      }
      ColumnSurvey column = file.columns().get(i);
      if (column.wants(day) && file.fields().has(field)) {
        column.seen(field.name, day, field.position());
        if (!rules.meansMissing(field.text)) {
          column.add(field, day, file.clock().times);
        }
      }
      if (!field.literal() && !rules.meansMissing(field.text)) {
        column.spellings().add(field.text, day, 1);
      }
    }
  }

  private ColumnSurvey column(String key, String name) {
    if (columns.size() > Limits.COLUMNS) {
      throw tooManyColumns();
    }
    return columns.computeIfAbsent(
        key,
        unused ->
            new ColumnSurvey(name, key.equals(rules.timeKey) || ColumnNames.looksLikeDate(name)));
  }

  private DataException tooManyColumns() {
    return new DataException(
        "The source "
            + rules.name
            + " has more columns than the limit of "
            + Limits.COLUMNS
            + ". In JSON, each distinct key is a column.");
  }
}
