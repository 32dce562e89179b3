package io.churnline.support.spark;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericRowWithSchema;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Between DataFrames and plain code. Spark's own way to and from {@link Row}s generates code for
 * each query, which for many columns costs more than the work itself.
 *
 * <p>In these rows a text is a String, an array a List and a struct a Row. A date stays an Integer
 * of days, and a time a Long of microseconds. They may be kept.
 */
public final class PlainRows {
  private PlainRows() {}

  public static JavaRDD<Row> of(Dataset<Row> rows) {
    StructType columns = rows.schema();
    return InternalRows.of(rows)
        .mapPartitions(part -> IteratorUtils.transformedIterator(part, reader(columns)::apply));
  }

  /** They travel in Spark's packed form, which is far quicker and takes a third of the memory. */
  public static List<Row> collect(Dataset<Row> rows) {
    return Stream.of(rows.queryExecution().executedPlan().executeCollect())
        .map(reader(rows.schema()))
        .toList();
  }

  /**
   * @param rows as {@link #toInternal} takes them
   */
  public static Dataset<Row> frame(SparkSession spark, JavaRDD<Row> rows, StructType columns) {
    return InternalRows.frame(spark, rows.map(row -> toInternal(row, columns)), columns);
  }

  public static Function<InternalRow, Row> reader(StructType columns) {
    StructField[] fields = columns.fields();
    return row -> {
      Object[] cells = new Object[fields.length];
      for (int i = 0; i < cells.length; i++) {
        cells[i] = plainCell(row, i, fields[i].dataType());
      }
      return new GenericRowWithSchema(cells, columns);
    };
  }

  // The commonest types come first, and are spared Spark's slower search for the type.
  private static Object plainCell(SpecializedGetters row, int at, DataType type) {
    if (row.isNullAt(at)) {
      return null;
    } else if (type instanceof DoubleType) {
      return row.getDouble(at);
    } else if (type instanceof BooleanType) {
      return row.getBoolean(at);
    } else if (type instanceof StringType) {
      return row.getUTF8String(at).toString();
    } else if (type instanceof BinaryType) {
      return row.getBinary(at);
    } else if (type instanceof StructType struct) {
      return reader(struct).apply(row.getStruct(at, struct.size()));
    } else if (type instanceof ArrayType list) {
      ArrayData array = row.getArray(at);
      Object[] items = new Object[array.numElements()];
      Arrays.setAll(items, i -> plainCell(array, i, list.elementType()));
      return Arrays.asList(items);
    }
    return row.get(at, type);
  }

  /**
   * @param row with no struct in it; a text may also be its bytes in UTF-8, and a time an Instant
   */
  public static InternalRow toInternal(Row row, StructType columns) {
    StructField[] fields = columns.fields();
    Object[] cells = new Object[fields.length];
    Arrays.setAll(cells, i -> internalCell(row.get(i), fields[i].dataType()));
    return new GenericInternalRow(cells);
  }

  /**
   * Takes cells as {@link #toInternal} does, and reuses its row. A log repeats most values from one
   * record to the next, so only a cell that is another object than before is converted. No cell may
   * be changed.
   */
  public static Function<Object[], InternalRow> writer(StructType columns) {
    StructField[] fields = columns.fields();
    Object[] before = new Object[fields.length];
    InternalRow row = new GenericInternalRow(fields.length);
    return cells -> {
      for (int i = 0; i < before.length; i++) {
        if (cells[i] != before[i]) {
          before[i] = cells[i];
          row.update(i, internalCell(cells[i], fields[i].dataType()));
        }
      }
      return row;
    };
  }

  private static Object internalCell(Object cell, DataType type) {
    if (cell instanceof String text) {
      return UTF8String.fromString(text);
    } else if (type instanceof StringType) {
      return UTF8String.fromBytes((byte[]) cell);
    } else if (cell instanceof Instant time) {
      return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
    } else if (type instanceof ArrayType list && cell instanceof List<?> items) {
      return new GenericArrayData(
          items.stream().map(item -> internalCell(item, list.elementType())).toArray());
    }
    return cell;
  }
}
