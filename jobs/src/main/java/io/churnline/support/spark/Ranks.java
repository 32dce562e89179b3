package io.churnline.support.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.row_number;

import io.churnline.support.Partitions;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** Numbers the rows of each list from 1, in as many tasks as a list's length calls for. */
public final class Ranks {
  /** About how many rows there are in all, and in the longest list. */
  public record Size(long rows, long longest) {
    public static final Size SMALL = new Size(0, 0);

    public static Size of(Collection<String> dates, ToLongFunction<String> rows) {
      return new Size(
          dates.stream().mapToLong(rows).sum(), dates.stream().mapToLong(rows).max().orElse(0));
    }
  }

  private interface Lists extends Serializable {
    Object of(InternalRow row);
  }

  private Ranks() {}

  /**
   * Each task gets the rows of a list together, and in order.
   *
   * @param list the column that says which list a row is in
   * @param name of the column to add or replace
   * @param order must leave no ties
   */
  public static Dataset<Row> within(
      String list, Dataset<Row> rows, String name, Size size, Column... order) {
    if (size.longest() <= Partitions.ROWS_EACH) {
      return rows.withColumn(
          name, row_number().over(Window.partitionBy(list).orderBy(order)).cast("long"));
    }
    int tasks = Partitions.forRows(rows.sparkSession(), size.rows());
    Column[] byList = ArrayUtils.insert(0, order, col(list));
    // Finding the ranges takes a pass of its own.
    Dataset<Row> made = InternalRows.shuffled(rows, tasks);
    JavaRDD<InternalRow> sorted =
        InternalRows.of(made.repartitionByRange(tasks, byList).sortWithinPartitions(byList));
    int at = rows.schema().fieldIndex(list);
    DataType type = rows.schema().fields()[at].dataType();
    Lists lists = row -> InternalRow.copyValue(row.get(at, type));
    List<Map<Object, Long>> before = new ArrayList<>();
    Map<Object, Long> sofar = new HashMap<>();
    for (Map<Object, Long> counts :
        sorted.mapPartitions(part -> List.of(counted(part, lists)).iterator()).collect()) {
      Map<Object, Long> own = new HashMap<>();
      counts.forEach((key, count) -> own.put(key, sofar.merge(key, count, Long::sum) - count));
      before.add(own);
    }
    String added = "_cl_place";
    return InternalRows.frame(
            rows.sparkSession(),
            sorted.mapPartitionsWithIndex(
                (task, part) -> numbered(part, lists, new HashMap<>(before.get(task))), true),
            rows.schema().add(added, DataTypes.LongType))
        .withColumn(name, col(added))
        .drop(added);
  }

  private static Map<Object, Long> counted(Iterator<InternalRow> rows, Lists lists) {
    Map<Object, Long> counts = new HashMap<>();
    rows.forEachRemaining(row -> counts.merge(lists.of(row), 1L, Long::sum));
    return counts;
  }

  private static Iterator<InternalRow> numbered(
      Iterator<InternalRow> rows, Lists lists, Map<Object, Long> last) {
    return IteratorUtils.transformedIterator(
        rows,
        row ->
            new JoinedRow(
                row,
                new GenericInternalRow(new Object[] {last.merge(lists.of(row), 1L, Long::sum)})));
  }
}
