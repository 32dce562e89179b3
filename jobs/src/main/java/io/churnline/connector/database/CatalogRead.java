package io.churnline.connector.database;

import static org.apache.spark.sql.functions.floor;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.timestamp_diff;
import static org.apache.spark.sql.functions.to_date;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.unix_date;
import static org.apache.spark.sql.functions.unix_micros;

import io.churnline.connector.database.TableColumn.Kind;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.TableName;
import io.churnline.support.UsageException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;

/** A table of Spark's catalog. One scan of it is one version of an Iceberg or Delta table. */
final class CatalogRead implements FoundTable {
  private static final String TIME = "yyyy-MM-dd'T'HH:mm:ss.SSSSSS";
  private static final Map<String, String> AS_JSON =
      Map.of(
          "ignoreNullFields",
          "false",
          "timeZone",
          "UTC",
          "timestampFormat",
          TIME + "XXX",
          "timestampNTZFormat",
          TIME);

  private final Dataset<Row> table;
  private final TableShape shape;

  /** Spark must be running. */
  CatalogRead(SourceSpec source, boolean scoring) {
    String name = scoring ? source.score() : source.table();
    this.table = find(name);
    List<TableColumn> columns =
        Stream.of(table.schema().fields())
            .map(
                field ->
                    new TableColumn(
                        field.name(), field.dataType().simpleString(), kindOf(field.dataType())))
            .toList();
    this.shape = TableShape.of(source, scoring, name, columns, List.of(), false);
  }

  @Override
  public TableShape shape() {
    return shape;
  }

  @Override
  public Optional<Watermark> watermark() {
    return shape.watermark(Watermark.OpenTransactions.unknown(Instant.now()));
  }

  @Override
  public Dataset<Row> rows(SparkSession spark, Long since) {
    TableColumn changed = shape.changed();
    return (since == null
            ? table
            : table.where(of(changed).gt(bound(since)).or(of(changed).isNull())))
        .select(
            json().as(TEXT),
            (changed == null ? lit(null) : stamp(changed)).cast("long").as(CHANGED));
  }

  @Override
  public void close() {}

  /** A preview seldom wants more than the first rows, so those are fetched by themselves. */
  Iterator<String> records(int first) {
    Dataset<String> records = table.select(json()).as(Encoders.STRING());
    List<String> head = records.takeAsList(first);
    return IteratorUtils.chainedIterator(
        List.of(
            head.iterator(),
            new LazyIteratorChain<String>() {
              @Override
              protected Iterator<String> nextIterator(int count) {
                return count > 1 || head.size() < first
                    ? null
                    : IteratorUtils.skippingIterator(records.toLocalIterator(), first);
              }
            }));
  }

  Optional<NavigableMap<LocalDate, Long>> rowsByDay() {
    if (shape.time() == null) {
      return Optional.empty();
    }
    NavigableMap<LocalDate, Long> days = new TreeMap<>();
    Column time = of(shape.time());
    for (Row day :
        table.where(time.isNotNull()).groupBy(unix_date(to_date(time))).count().collectAsList()) {
      days.put(LocalDate.ofEpochDay(day.getInt(0)), day.getLong(1));
    }
    return Optional.of(days);
  }

  private Column json() {
    return to_json(
        struct(shape.columns().stream().map(CatalogRead::of).toArray(Column[]::new)), AS_JSON);
  }

  // In the column's own type, so that the table can skip the files that lie below it.
  private Column bound(long since) {
    return switch (shape.changed().kind()) {
      case ZONED_TIME -> lit(Watermark.time(since).toInstant(ZoneOffset.UTC));
      case LOCAL_TIME -> lit(Watermark.time(since));
      case DATE -> lit(Watermark.time(since).toLocalDate());
      default -> lit(since);
    };
  }

  private static Column stamp(TableColumn changed) {
    return switch (changed.kind()) {
      case ZONED_TIME -> unix_micros(of(changed));
      case LOCAL_TIME, DATE ->
          timestamp_diff("MICROSECOND", lit(Watermark.time(0)), of(changed).cast("timestamp_ntz"));
      default -> floor(of(changed));
    };
  }

  private static Column of(TableColumn column) {
    return Columns.named(column.name());
  }

  private static Kind kindOf(DataType type) {
    return switch (type.typeName().replaceFirst("\\(.*", "")) {
      case "byte", "short", "integer", "long" -> Kind.WHOLE;
      case "float", "double", "decimal" -> Kind.NUMBER;
      case "date" -> Kind.DATE;
      case "timestamp" -> Kind.ZONED_TIME;
      case "timestamp_ntz" -> Kind.LOCAL_TIME;
      case "struct", "map", "variant" -> Kind.JSON;
      default -> Kind.TEXT;
    };
  }

  private static Dataset<Row> find(String name) {
    String quoted =
        TableName.of(name, "table").parts().stream()
            .map(part -> Columns.quoted(part.name()))
            .collect(Collectors.joining("."));
    SparkSession spark = SparkSession.active();
    try {
      spark.catalog().refreshTable(quoted);
      return spark.table(quoted);
    } catch (Exception e) {
      // Scala throws these without declaring them.
      if (e instanceof AnalysisException
          || ExceptionUtils.indexOfType(e, ClassNotFoundException.class) >= 0) {
        throw new UsageException(
            "Spark's catalog has no table %s: %s\nA table of a database needs a url. A catalog needs its jar and its spark.sql.catalog settings, and a table of Hive or Glue needs spark.sql.catalogImplementation=hive; see docs/guides/databases.md."
                .formatted(name, e.getMessage().lines().findFirst().orElse("")),
            e);
      }
      throw e;
    }
  }
}
