package io.churnline.connector.text;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.Conventions;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.Partition;
import io.churnline.connector.values.Texts;
import io.churnline.pipeline.spec.FormatSpec.DateOrder;
import io.churnline.pipeline.spec.FormatSpec.DecimalMark;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The named values of one record after another, from one file. Not for several threads. */
public abstract class Fields {
  /** A column of the file, with its value in the current record. */
  public static final class Field {
    public final String name;
    public final String key;
    public final DateOrder dateOrder;
    private final DecimalMark decimal;
    private long record = -1;
    private int position;
    private int copies;
    private boolean literal;

    /** Stripped; null when blank. */
    public String text;

    private Field(String name, Conventions conventions) {
      this.name = name;
      this.key = ColumnNames.key(name);
      this.decimal = conventions.decimalFor(key);
      this.dateOrder = conventions.dateOrderFor(key);
    }

    /** True for a number of JSON's own, which no local custom touches. */
    public boolean literal() {
      return literal;
    }

    /** How many fields stand before it in the current record. */
    public int position() {
      return position;
    }

    public DecimalMark decimal() {
      return literal ? DecimalMark.POINT : decimal;
    }
  }

  /** A partition column, and what its folder says. */
  private record Folder(String name, String key, String written, String value, boolean literal) {}

  private final Conventions conventions;
  private final Boolean changeLog;
  private final List<Folder> folders = new ArrayList<>();
  private final List<Field> all = new ArrayList<>();
  private final Map<String, Field> byKey = new HashMap<>();
  private long record;
  private int fieldsSet;

  Fields(FileLayout layout) {
    this.conventions = layout.conventions();
    this.changeLog = layout.changeLog();
    for (Partition.Column column : layout.partition().columns()) {
      String key = ColumnNames.key(ColumnNames.tidy(column.name()));
      folders.add(
          new Folder(column.name(), key, column.written(), column.value(), column.isFraction()));
    }
  }

  public static Fields of(FileLayout layout) {
    return of(layout, false);
  }

  /**
   * @param anyShortRow true to take a row that ends early, however early, as blank from there on
   */
  public static Fields of(FileLayout layout, boolean anyShortRow) {
    return layout.table() == null
        ? new JsonFields(layout, true)
        : new RowFields(layout, anyShortRow);
  }

  /** For a reader of JSON that asks only which fields there are. */
  public static Fields namesOfJson(FileLayout layout) {
    return new JsonFields(layout, false);
  }

  /** Takes the next record, and returns why it cannot be read, or null. */
  public final String read(String text) {
    record++;
    fieldsSet = 0;
    for (int i = 0; i < all.size(); i++) {
      all.get(i).text = null;
    }
    if (text.indexOf(Encodings.BAD_BYTE) >= 0) {
      return "it holds bytes that are not text in the file's encoding (see format.encoding)";
    }
    String problem = parse(text);
    for (int i = 0; problem == null && i < folders.size(); i++) {
      add(folders.get(i));
    }
    return problem;
  }

  /** Where the record has a value of its own for the column, that one stands. */
  private void add(Folder folder) {
    Field known = find(folder.key());
    Field field = known != null ? known : named(folder.name());
    if (!has(field)) {
      set(field, folder.value(), folder.literal());
    } else if (field.text == null
        || Texts.meansMissing(field.text)
        || field.text.equals(folder.written())) {
      field.text = folder.value();
      field.literal = folder.literal();
    }
  }

  abstract String parse(String text);

  /** True if the current record tells that a row was deleted from a database. */
  public final boolean isDelete() {
    return ChangeLog.deletes(this, changeLog);
  }

  /** Every column met so far. New ones are only ever appended. */
  public final List<Field> all() {
    return all;
  }

  /** Null if no record so far had the column. */
  public final Field find(String key) {
    return byKey.get(key);
  }

  /** True if the current record has the field, be it blank. */
  public final boolean has(Field field) {
    return field.record == record;
  }

  final Field named(String name) {
    String tidy = name.isBlank() ? "unnamed" : ColumnNames.tidy(name);
    Field field = byKey.get(ColumnNames.key(tidy));
    if (field == null) {
      if (all.size() >= Limits.COLUMNS) {
        throw Limits.tooManyColumns();
      }
      field = new Field(tidy, conventions);
      byKey.put(field.key, field);
      all.add(field);
    }
    return field;
  }

  /** A name that comes twice in one record gets a number, as in a header. */
  final void set(Field field, String text, boolean literal) {
    Field free = field;
    while (free.record == record) {
      free = named(field.name + "_" + ++field.copies);
    }
    free.copies = 1;
    String stripped = text == null ? "" : Texts.strip(text);
    free.record = record;
    free.position = fieldsSet++;
    free.text = stripped.isEmpty() ? null : stripped;
    free.literal = literal;
  }
}
