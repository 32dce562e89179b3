package io.churnline.input;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.churnline.input.values.Texts;
import io.churnline.pipeline.Source;
import io.churnline.support.DataException;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;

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
    @JsonIgnore Partition partition)
    implements Serializable {
  static final FileLayout EMPTY = of(Kind.EMPTY, null, null, null);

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
    WORKBOOK("Excel workbook");

    private final String title;

    Kind(String title) {
      this.title = title;
    }

    public String title() {
      return title;
    }

    boolean json() {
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
   */
  public record Table(
      Character separator,
      boolean backslashEscapes,
      boolean shortRows,
      List<Span> spans,
      long headerLine,
      long firstLine,
      List<String> columns)
      implements Serializable {

    /** A way to split rows that is still on trial. */
    static Table unnamed(Character separator, boolean backslashEscapes, List<Span> spans) {
      return new Table(separator, backslashEscapes, false, spans, 0, 1, List.of());
    }
  }

  /** The characters of a line from {@code start} up to {@code end}, counted from 0. */
  public record Span(int start, int end) implements Serializable {}

  /**
   * Looks at the start of the file, and further only to tell day from month or a decimal mark from
   * a thousands separator.
   *
   * @throws DataException naming the file, the cause and the setting
   */
  public static FileLayout detect(InputFile file, Source source, Configuration conf) {
    try {
      return new LayoutDetector(file, source, conf).detect();
    } catch (IOException | RuntimeException e) {
      throw FileFault.refusal(file, e);
    }
  }

  /** The same layout, with the columns that the folders in this name give. */
  public FileLayout at(String fileName) {
    return new FileLayout(
        kind, entry, sheet, list, encoding, table, fields, conventions, Partition.of(fileName));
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
  public void requireKeyColumns(InputFile file, Source source) {
    for (String column : Arrays.asList(source.id(), source.time())) {
      if (table != null && column != null && !columnKeys().contains(ColumnNames.key(column))) {
        throw FileFault.refusal(
            file,
            new FileFault(
                "it has no column '"
                    + column
                    + "', which every record needs. Its header is taken to be "
                    + Texts.shown(String.join(", ", table.columns()))
                    + ". Mend the file, or leave it out with a path such as folder/*.csv"));
      }
    }
  }

  static FileLayout of(Kind kind, String entry, String encoding, Table table) {
    return new FileLayout(
        kind, entry, null, null, encoding, table, null, Conventions.UNKNOWN, null);
  }

  FileLayout with(List<String> names, Conventions found) {
    return new FileLayout(
        kind, entry, sheet, list, encoding, table, table == null ? names : null, found, partition);
  }
}
