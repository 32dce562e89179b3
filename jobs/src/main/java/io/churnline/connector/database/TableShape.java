package io.churnline.connector.database;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Suggestions;
import io.churnline.support.UsageException;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A table's columns, and which of them the source's settings mean.
 *
 * @param name the table in words
 * @param time null unless it is of a time or date type
 * @param changed null if every read takes all rows
 */
record TableShape(
    String name,
    List<TableColumn> columns,
    List<TableColumn> key,
    boolean keyIsEnforced,
    TableColumn time,
    TableColumn changed)
    implements Serializable {

  /**
   * @param table the table in words
   * @throws UsageException if a column that the settings name is missing
   */
  static TableShape of(
      SourceSpec source,
      boolean scoring,
      String table,
      List<TableColumn> columns,
      List<String> primaryKey,
      boolean enforcesKeys) {
    Function<String, TableColumn> find = name -> find(name, columns, table);
    if (source.id() != null) {
      find(source.id(), columns, table);
    }
    TableColumn time = source.time() == null ? null : find.apply(source.time());
    TableColumn changed = source.changed() == null || scoring ? null : find.apply(source.changed());
    List<TableColumn> primary = primaryKey.stream().map(find).toList();
    List<TableColumn> declared =
        source.key() == null || scoring ? List.of() : source.key().stream().map(find).toList();
    List<TableColumn> key = changed == null || declared.isEmpty() ? primary : declared;
    if (changed != null && scaleOf(changed) == null) {
      throw new UsageException(
          "changed must name a time, a date or a number, but '%s' of %s is of the type %s."
              .formatted(changed.name(), table, changed.type()));
    }
    boolean enforced = enforcesKeys && !primary.isEmpty() && key.containsAll(primary);
    return new TableShape(
        table, columns, key, enforced, time != null && time.temporal() ? time : null, changed);
  }

  FileLayout layout() {
    return FileLayout.ofRows(names(columns));
  }

  Optional<Watermark> watermark(Watermark.OpenTransactions open) {
    return Optional.ofNullable(changed).map(column -> new Watermark(scaleOf(column), open));
  }

  static List<String> names(List<TableColumn> columns) {
    return columns.stream().map(TableColumn::name).toList();
  }

  private static Watermark.Scale scaleOf(TableColumn column) {
    return switch (column.kind()) {
      case LOCAL_TIME, ZONED_TIME -> Watermark.Scale.TIME;
      case DATE -> Watermark.Scale.DATE;
      case WHOLE, NUMBER -> Watermark.Scale.NUMBER;
      default -> null;
    };
  }

  /** A name such as payload.user means a field of the JSON in the column payload. */
  private static TableColumn find(String name, List<TableColumn> columns, String table) {
    String key = ColumnNames.key(name);
    Stream<Predicate<TableColumn>> matches =
        Stream.of(
            column -> column.name().equals(name),
            column -> ColumnNames.key(column.name()).equals(key),
            column ->
                column.kind() == TableColumn.Kind.JSON
                    && key.startsWith(ColumnNames.key(column.name()) + "."));
    return matches
        .flatMap(match -> columns.stream().filter(match))
        .findFirst()
        .orElseThrow(
            () ->
                new UsageException(
                    "There is no column '%s' in %s. %s"
                        .formatted(name, table, Suggestions.forName(name, names(columns)))));
  }
}
