package io.churnline.connector.spi;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.churnline.connector.values.Texts;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.DataException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * How one file is written: all that is needed to find its records, and later to understand them
 * without the file. What is stored of it holds no value from any record.
 *
 * @param entry the file to take from a zip archive that holds several; else null
 * @param sheet null unless the file is a workbook
 * @param encoding null for a file that is not text
 * @param list the key of the JSON object whose list holds the records; else null
 * @param table null unless the records are rows under a header
 * @param fields where there is no table, the names in the first records
 * @param changeLog whether a first column named Op marks changes; null if there is none
 * @param partition not stored, since {@link #at} takes it from the file's name
 */
public record FileLayout(
    Kind kind,
    String entry,
    String sheet,
    String list,
    String encoding,
    Table table,
    List<String> fields,
    Conventions conventions,
    Boolean changeLog,
    @JsonIgnore Partition partition)
    implements Serializable {
  public static final FileLayout EMPTY = of(Kind.EMPTY, null, null, null);

  public FileLayout {
    partition = Objects.requireNonNullElse(partition, Partition.NONE);
  }

  /** The forms of file that can be read. */
  public enum Kind {
    EMPTY("empty"),
    DELIMITED("CSV"),
    ALIGNED("aligned text"),
    JSON_LINES("JSON Lines"),
    JSON("JSON"),
    PARQUET("Parquet"),
    DELTA("Delta table"),
    WORKBOOK("Excel workbook"),
    DATABASE("database table");

    private final String title;

    Kind(String title) {
      this.title = title;
    }

    public String title() {
      return title;
    }

    public boolean json() {
      return this == JSON || this == JSON_LINES;
    }
  }

  /**
   * How rows divide into columns.
   *
   * @param separator null for aligned columns
   * @param backslashEscapes whether a quote inside quotes is written \" and not doubled
   * @param shortRows whether rows leave out the empty cells at their end
   * @param spans where aligned columns lie; null if single spaces separate them
   * @param headerLine 0 when there is no header
   * @param firstLine the records start on this line or later
   * @param longSeparator all of a separator of several characters; else null
   * @param quote null for the double quote, and empty where cells are never quoted
   * @param escaped whether a backslash escapes separators, line breaks and itself; null if the
   *     first lines do not tell, and then each row tells for itself
   */
  public record Table(
      Character separator,
      boolean backslashEscapes,
      boolean shortRows,
      List<Span> spans,
      long headerLine,
      long firstLine,
      List<String> columns,
      String longSeparator,
      String quote,
      Boolean escaped)
      implements Serializable {

    /** Commas, double quotes and no escapes. */
    public static final Table CSV =
        new Table(',', false, false, null, 0, 1, List.of(), null, null, false);

    /** A way to split rows that is still on trial. */
    public static Table delimited(
        String separator, String quote, boolean backslashEscapes, Boolean escaped) {
      String whole = separator.length() > 1 ? separator : null;
      char first = separator.charAt(0);
      return new Table(
          first, backslashEscapes, false, null, 0, 1, List.of(), whole, quote, escaped);
    }

    public static Table aligned(List<Span> spans, int columns) {
      return new Table(
          null, false, false, spans, 0, 1, Collections.nCopies(columns, ""), null, null, null);
    }

    /** The whole separator of a table that has one. */
    public String delimiter() {
      return longSeparator != null ? longSeparator : separator.toString();
    }

    public String quoteMark() {
      return Objects.requireNonNullElse(quote, "\"");
    }
  }

  /** The characters of a line from {@code start} up to {@code end}, counted from 0. */
  public record Span(int start, int end) implements Serializable {}

  /** What is unusual in how the file is written, in words. */
  public List<String> dialect() {
    List<String> notes = new ArrayList<>();
    if (table != null && table.quote() != null) {
      notes.add(table.quote().isEmpty() ? "no quoting" : "quote " + table.quote());
    }
    if (table != null && Boolean.TRUE.equals(table.escaped())) {
      notes.add("backslash escapes");
    }
    if (Boolean.TRUE.equals(changeLog)) {
      notes.add("a change log");
    }
    return notes;
  }

  /** The same layout, with the columns that the folders in this name give. */
  public FileLayout at(String fileName) {
    Partition found = Partition.of(fileName);
    return new FileLayout(
        kind, entry, sheet, list, encoding, table, fields, conventions, changeLog, found);
  }

  /** The keys of the columns that the file is known to have, with those of its folders. */
  public Set<String> columnKeys() {
    List<String> names = table != null ? table.columns() : fields;
    if (names == null || names.isEmpty()) {
      return Set.of();
    }
    Set<String> keys = new HashSet<>(partition.values().keySet());
    names.forEach(name -> keys.add(ColumnNames.key(name)));
    return keys;
  }

  /**
   * Refuses a file of which no record could be used.
   *
   * @throws DataException if its header and its folders lack the source's id or time
   */
  public void requireKeyColumns(InputFile file, SourceSpec source) {
    List<String> needed = new ArrayList<>(Arrays.asList(source.id(), source.time()));
    needed.addAll(source.periodDates().values());
    for (String column : needed) {
      if (table != null && column != null && !columnKeys().contains(ColumnNames.key(column))) {
        String fault =
            "it has no column '%s', which every record needs. Its header is taken to be %s."
                + " Mend the file, or leave it out with a path such as folder/*.csv";
        String header = Texts.shown(String.join(", ", table.columns()));
        throw BadFileException.refusal(file, new BadFileException(fault.formatted(column, header)));
      }
    }
  }

  public static FileLayout of(Kind kind, String entry, String encoding, Table table) {
    return new FileLayout(
        kind, entry, null, null, encoding, table, null, Conventions.UNKNOWN, null, null);
  }

  /** That of a database's rows, which are JSON objects with these fields. */
  public static FileLayout ofRows(List<String> columns) {
    return of(Kind.DATABASE, null, null, null)
        .with(columns, Conventions.UNKNOWN)
        .withChangeLog(false);
  }

  public FileLayout with(List<String> names, Conventions found) {
    List<String> kept = table == null ? names : null;
    return new FileLayout(
        kind, entry, sheet, list, encoding, table, kept, found, changeLog, partition);
  }

  public FileLayout withChangeLog(Boolean found) {
    return new FileLayout(
        kind, entry, sheet, list, encoding, table, fields, conventions, found, partition);
  }
}
