package io.churnline.connector.schema;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.text.Fields;
import io.churnline.connector.text.Fields.Field;
import io.churnline.connector.values.NumberParser;
import io.churnline.connector.values.Texts;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Learns the columns of one file and their types from its records, in any order and in any number
 * of parts. Not for several threads.
 */
public final class SchemaInference implements Serializable {
  private static final double DENSE = 0.95;

  private final SourceRules rules;
  private final String fileName;
  private final LocalDate snapshot;
  private final boolean scoring;
  private final Map<String, ColumnSurvey> columns = new HashMap<>();
  private final transient Fields fields;
  private final transient RecordClock clock;
  private final transient List<ColumnSurvey> ofFields = new ArrayList<>();
  private transient SchemaDraft known = SchemaDraft.EMPTY;
  private long records;

  /**
   * @param scoring whether the file holds a customer table's rows to score
   */
  public SchemaInference(
      Pipeline pipeline, String sourceName, InputFile file, FileLayout layout, boolean scoring) {
    this.rules = new SourceRules(pipeline, sourceName);
    rules.requireClearZone();
    this.fileName = file.name();
    this.snapshot = rules.role.has(Trait.SNAPSHOTS) ? file.date() : null;
    this.scoring = scoring;
    this.fields = rules.fields(layout);
    this.clock = new RecordClock(rules, file.date());
    noteHeader();
  }

  // A file without rows has the columns of its header too.
  private void noteHeader() {
    for (int i = 0; i < fields.all().size(); i++) {
      Field field = fields.all().get(i);
      columnAt(i, field).seen(field.name, i, Long.MAX_VALUE);
    }
  }

  /**
   * Spares the judging of values that come too late to change a column of this draft, which is most
   * of the work. To be called before any record is added; see {@link #competes}.
   */
  public void relyOn(SchemaDraft earlier) {
    known = earlier;
    ofFields.clear();
    noteHeader();
  }

  /** True if the file has a claim of its own after all, and must be surveyed without a draft. */
  public boolean competes() {
    return columns.values().stream().anyMatch(ColumnSurvey::competes);
  }

  /** Notes a record, and returns its day in the pipeline's zone, or null if it has none. */
  public LocalDate add(String text) {
    boolean readable;
    try {
      readable = fields.read(text) == null;
    } catch (BadFileException e) {
      throw BadFileException.refusal(fileName, e);
    }
    Instant time = readable ? clock.of(fields) : clock.ofUnreadable();
    LocalDate date = time == null ? null : LocalDate.ofInstant(time, rules.zone);
    if (readable) {
      note(Origin.dayOf(rules.source.dated() ? date : snapshot, scoring), text);
    }
    return date;
  }

  /** Takes in the survey of another part of the same file. No record may be added after this. */
  public SchemaInference merge(SchemaInference other) {
    records += other.records;
    other.columns.forEach((key, column) -> columns.merge(key, column, ColumnSurvey::merge));
    return this;
  }

  /** A column without any value waits for one, unless the pipeline names it. */
  public SchemaDraft draft() {
    Map<String, SchemaDraft.Claim> claims = new HashMap<>();
    columns.forEach(
        (key, column) -> {
          boolean useful = column.filled() > 0 && !column.name().equals(ColumnNames.ROW_INDEX);
          if (useful || rules.spelling(key) != null) {
            claims.put(key, new SchemaDraft.Claim(inferred(key, column), column.categories()));
          }
        });
    return new SchemaDraft(claims);
  }

  /** Every column met, also those that {@link #draft} leaves out. */
  public List<String> columnsSeen() {
    return columns.values().stream()
        .sorted(Comparator.comparingInt(ColumnSurvey::position).thenComparing(ColumnSurvey::name))
        .map(ColumnSurvey::name)
        .toList();
  }

  private SourceColumn inferred(String key, ColumnSurvey column) {
    ValueTally values = column.values();
    String name = Objects.requireNonNullElse(rules.spelling(key), column.name());
    ColumnType type = rules.declaredType(key);
    if (type == null) {
      type = inferredType(key, name, values, column.holdsOnlyNoDates());
    }
    boolean text = type == ColumnType.TEXT;
    boolean categories = text && column.holdsCategories();
    boolean days = type == ColumnType.TIME && !key.equals(rules.timeKey) && values.countsDays();
    boolean zeroIsNobody = values.zeroIsNobody() && rules.source.format().missing() == null;
    return new SourceColumn(
        name,
        type,
        text && values.holdsLetterCodes(),
        records >= Origin.TELLING_VALUES && column.filled() >= DENSE * records,
        categories ? List.of() : null,
        column.origin(fileName, records),
        days ? TimeUnit.DAYS : null,
        text && !categories ? null : values.answers(type),
        zeroIsNobody ? Boolean.TRUE : null);
  }

  private ColumnType inferredType(String key, String name, ValueTally values, boolean noDates) {
    if (key.equals(rules.timeKey) || (noDates && !ColumnNames.namesCode(name))) {
      return ColumnType.TIME;
    }
    if (values.total() == 0) {
      String fill = rules.fill(key);
      boolean numeric = fill != null && !Double.isNaN(NumberParser.parse(fill, null));
      return numeric ? ColumnType.NUMBER : ColumnType.TEXT;
    }
    return ColumnNames.namesCode(name) ? ColumnType.TEXT : values.type();
  }

  private void note(long day, String record) {
    records++;
    // In a table without ids, each row is a customer.
    Field id = rules.idKey == null ? null : fields.find(rules.idKey);
    String customer = id == null || id.text == null ? record : id.text;
    List<Field> all = fields.all();
    for (int i = 0; i < all.size(); i++) {
      Field field = all.get(i);
      if (fields.has(field)) {
        ColumnSurvey column = columnAt(i, field);
        column.seen(field.name, field.position(), day);
        boolean missing = rules.meansMissing(field.text) && !isPlace(column, field.text);
        if (!missing && !(field.equals(id) && rules.meansNobody(field.text))) {
          column.add(field, day, customer);
        }
      }
    }
  }

  /** In a column of regions, a file that holds nothing but NA is about North America. */
  private boolean isPlace(ColumnSurvey column, String text) {
    return Texts.NA.equals(text) && column.namesPlaces() && rules.source.format().missing() == null;
  }

  /** A field that only unreadable records have had is no column. */
  private ColumnSurvey columnAt(int index, Field field) {
    while (ofFields.size() <= index) {
      ofFields.add(null);
    }
    if (ofFields.get(index) == null) {
      ofFields.set(index, new ColumnSurvey(field, rules, known.proven(field.key)));
      columns.put(field.key, ofFields.get(index));
    }
    return ofFields.get(index);
  }
}
