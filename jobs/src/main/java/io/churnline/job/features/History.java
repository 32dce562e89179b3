package io.churnline.job.features;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.features.plan.PartialAggregate;
import io.churnline.job.periods.Period;
import io.churnline.job.periods.PeriodTable;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.spark.PlainRows;
import io.churnline.support.spark.XxHash;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * What the sweep reads. A row is a customer and one of three things: one source's partials of a
 * day; a fold of earlier days; or their periods.
 *
 * @param partitions how many tasks the rows are worth
 */
record History(Dataset<Row> rows, int partitions) {
  private static final String PACKED = "packed";
  static final StructType COLUMNS =
      new StructType()
          .add(Columns.ENTITY_ID, DataTypes.StringType)
          .add(LakeColumns.DAY, DataTypes.IntegerType)
          .add(PACKED, DataTypes.BinaryType);

  // In the place of the day, so that a fold sorts before a customer's days and periods after them.
  private static final int FOLD = Integer.MIN_VALUE;
  private static final int PERIODS = Integer.MAX_VALUE;

  /**
   * @param partials of all sources, those of each together
   * @param daily gives a source's days
   */
  static History ofDays(
      List<PartialAggregate> partials, Function<String, Dataset<Row>> daily, int partitions) {
    Dataset<Row> days =
        partials.stream()
            .map(PartialAggregate::source)
            .distinct()
            .map(source -> packed(daily.apply(source), source, partials))
            .reduce(Dataset::union)
            .orElseThrow();
    return new History(days, partitions);
  }

  /**
   * @param periods from {@link PeriodTable}
   */
  static History ofPeriods(Dataset<Row> periods, int partitions) {
    return new History(
        periods.select(
            col(Columns.ENTITY_ID),
            lit(PERIODS).as(LakeColumns.DAY),
            lit(null).cast(DataTypes.BinaryType).as(PACKED),
            col(PeriodTable.VERSIONS)),
        partitions);
  }

  static Row foldOf(String customer, byte[] fold) {
    return RowFactory.create(customer, FOLD, fold);
  }

  History and(History other) {
    return new History(rows.unionByName(other.rows, true), Math.max(partitions, other.partitions));
  }

  /** Each customer's rows together, oldest first. They are shuffled once, however often read. */
  JavaRDD<Row> byCustomer() {
    return PlainRows.of(
        rows.repartition(partitions, col(Columns.ENTITY_ID))
            .sortWithinPartitions(Columns.ENTITY_ID, LakeColumns.DAY));
  }

  static void addTo(Timeline timeline, Row row) {
    switch (row.getInt(1)) {
      case FOLD -> timeline.resume(row.getAs(2));
      case PERIODS -> timeline.subscribe(Period.allOf(row.getAs(3)));
      default -> {
        Object[] own = PackedCells.unpack(row.getAs(2));
        int firstSlot = ((Long) own[0]).intValue();
        System.arraycopy(own, 1, timeline.cellsOn(row.getInt(1)), firstSlot, own.length - 1);
      }
    }
  }

  private static Dataset<Row> packed(
      Dataset<Row> daily, String source, List<PartialAggregate> partials) {
    List<String> owners = partials.stream().map(PartialAggregate::source).toList();
    int firstSlot = owners.indexOf(source);
    List<Column> columns = new ArrayList<>(List.of(col(Columns.ENTITY_ID), col(LakeColumns.DAY)));
    for (PartialAggregate partial : partials.subList(firstSlot, owners.lastIndexOf(source) + 1)) {
      Column stored = Columns.named(partial.columnName());
      boolean distinct = partial.kind() == PartialAggregate.Kind.DISTINCT;
      columns.add(distinct ? stored.cast(DataTypes.createArrayType(DataTypes.BinaryType)) : stored);
    }
    JavaRDD<Row> days = PlainRows.of(daily.select(columns.toArray(Column[]::new)));
    return PlainRows.frame(daily.sparkSession(), days.map(day -> packed(day, firstSlot)), COLUMNS);
  }

  private static Row packed(Row day, long firstSlot) {
    List<Object> cells = new ArrayList<>(day.size());
    cells.add(firstSlot);
    for (int i = 2; i < day.size(); i++) {
      cells.add(day.get(i) instanceof List<?> texts ? hashes(texts) : day.get(i));
    }
    return RowFactory.create(day.get(0), day.get(1), PackedCells.pack(cells));
  }

  // Distinct values are only counted, so their hashes will do.
  private static long[] hashes(List<?> texts) {
    return texts.stream().mapToLong(text -> XxHash.of((byte[]) text)).toArray();
  }
}
