package io.churnline.job.features;

import static org.apache.spark.sql.functions.col;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.features.plan.PartialAggregate;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Buckets;
import io.churnline.support.Groups;
import io.churnline.support.Partitions;
import io.churnline.support.spark.PlainRows;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Reduces clean records to one row per customer and active day. Spark SQL evaluates the pipeline's
 * expressions, and plain code adds them up: a SQL aggregate with lists in it sorts every record.
 */
final class DailyAggregates implements Serializable {
  // The columns that each record starts with. The last three only where the newest record counts.
  private static final int SLICE = 0;
  private static final int ID = 1;
  static final int TIME = 2;
  static final int FILE = 3;
  static final int LINE = 4;
  private static final int NONE = -1;
  private static final long MOST_CELLS = 4_000_000;

  private final List<PartialAggregate> partials;
  private final transient List<Column> columns = new ArrayList<>();
  private final int[] valueAt;
  private final int[] whereAt;

  DailyAggregates(List<PartialAggregate> partials) {
    this.partials = partials;
    columns.addAll(List.of(col(LakeColumns.SLICE), col(LakeColumns.CLEAN_ID)));
    if (partials.stream()
        .map(PartialAggregate::kind)
        .anyMatch(Set.of(PartialAggregate.Kind.LAST, PartialAggregate.Kind.CURRENT)::contains)) {
      columns.add(col(LakeColumns.CLEAN_TIME));
      columns.add(col(LakeColumns.CLEAN_FILE).cast(DataTypes.BinaryType));
      columns.add(col(LakeColumns.CLEAN_LINE));
    }
    Map<Object, Integer> places = new HashMap<>();
    this.valueAt =
        partials.stream()
            .mapToInt(
                each -> places.computeIfAbsent(each.valueKey(), key -> place(each.valueColumn())))
            .toArray();
    this.whereAt =
        partials.stream()
            .mapToInt(
                each -> places.computeIfAbsent(each.whereKey(), key -> place(each.whereColumn())))
            .toArray();
  }

  /** How many records of one day a task can hold the aggregates of. */
  long rowsEach() {
    return Math.min(Partitions.ROWS_EACH, MOST_CELLS / partials.size());
  }

  /** For records of which a task gets whole days, one after the other. */
  Dataset<Row> ofWholeDays(Dataset<Row> clean) {
    return reduced(clean.select(columns.toArray(Column[]::new)));
  }

  /** For any records: they are shuffled by day, and those of a large day by customer too. */
  Dataset<Row> of(Dataset<Row> clean, Buckets buckets, long rows) {
    Column slice = col(LakeColumns.SLICE);
    return reduced(
        clean
            .select(columns.toArray(Column[]::new))
            .repartition(
                Partitions.forRows(clean.sparkSession(), rows * Partitions.ROWS_EACH / rowsEach()),
                slice,
                buckets.forRow(slice, col(LakeColumns.CLEAN_ID)))
            .sortWithinPartitions(slice));
  }

  private int place(Column column) {
    if (column == null) {
      return NONE;
    }
    columns.add(column.as("input_" + columns.size()));
    return columns.size() - 1;
  }

  private Dataset<Row> reduced(Dataset<Row> records) {
    Stream<StructField> keys =
        Stream.of(
            field(Columns.ENTITY_ID, DataTypes.StringType),
            field(LakeColumns.DAY, DataTypes.DateType));
    Stream<StructField> values =
        partials.stream().map(each -> field(each.columnName(), each.storedType()));
    return PlainRows.frame(
        records.sparkSession(),
        PlainRows.of(records).mapPartitions(part -> Groups.flatMap(part, this::nextDay)),
        DataTypes.createStructType(Stream.concat(keys, values).toList()));
  }

  private static StructField field(String name, DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  private Iterator<Row> nextDay(PeekingIterator<Row> records) {
    String slice = records.peek().getString(SLICE);
    Map<String, DayAccumulator[]> customers = new LinkedHashMap<>();
    while (records.hasNext() && records.peek().getString(SLICE).equals(slice)) {
      Row record = records.next();
      DayAccumulator[] own = customers.get(record.getString(ID));
      if (own == null) {
        own =
            partials.stream()
                .map(each -> DayAccumulator.of(each.kind()))
                .toArray(DayAccumulator[]::new);
        customers.put(record.getString(ID), own);
      }
      add(record, own);
    }
    int day = (int) CleanSlices.day(slice).orElse(CleanSnapshot.ALWAYS).toEpochDay();
    return IteratorUtils.transformedIterator(
        customers.entrySet().iterator(), each -> row(each.getKey(), day, each.getValue()));
  }

  private void add(Row record, DayAccumulator[] into) {
    for (int i = 0; i < into.length; i++) {
      if (whereAt[i] != NONE && (record.isNullAt(whereAt[i]) || !record.getBoolean(whereAt[i]))) {
        continue;
      }
      PartialAggregate partial = partials.get(i);
      Object value = valueAt[i] == NONE ? null : record.get(valueAt[i]);
      boolean missing = value == null || (value instanceof Double number && number.isNaN());
      if (!missing || valueAt[i] == NONE || partial.kind() == PartialAggregate.Kind.CURRENT) {
        into[i].add(value, record);
      }
    }
  }

  private static Row row(String customer, int day, DayAccumulator[] own) {
    Object[] cells = new Object[2 + own.length];
    cells[0] = customer;
    cells[1] = day;
    for (int i = 0; i < own.length; i++) {
      cells[2 + i] = own[i].value();
    }
    return RowFactory.create(cells);
  }
}
