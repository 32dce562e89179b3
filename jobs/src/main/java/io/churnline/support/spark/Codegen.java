package io.churnline.support.spark;

import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * Spark compiles each query to Java, which for a day's rows takes longer than interpreting it. So a
 * job starts without, and compiles from its first large read. The cluster's own settings stand.
 */
public final class Codegen {
  private static final long MANY_CELLS = 3_000_000;
  private static final int MOST_COLUMNS = 200;
  private static final String WHOLE_STAGE = "spark.sql.codegen.wholeStage";
  private static final String MODE = "spark.sql.codegen.factoryMode";

  private Codegen() {}

  public static void turnOff(SparkSession spark) {
    set(spark, false);
  }

  public static void turnOn(SparkSession spark) {
    set(spark, true);
  }

  /**
   * The code for hundreds of columns is so long that Java would take longer still to compile it.
   */
  public static void suit(SparkSession spark, long rows, StructType schema) {
    int columns = storedColumns(schema);
    if (rows * columns > MANY_CELLS) {
      set(spark, columns <= MOST_COLUMNS);
    }
  }

  private static int storedColumns(DataType type) {
    if (type instanceof StructType struct) {
      return Stream.of(struct.fields()).mapToInt(field -> storedColumns(field.dataType())).sum();
    }
    return type instanceof ArrayType list ? storedColumns(list.elementType()) : 1;
  }

  private static void set(SparkSession spark, boolean on) {
    SparkConf cluster = spark.sparkContext().getConf();
    if (!cluster.contains(WHOLE_STAGE) && !cluster.contains(MODE)) {
      spark.conf().set(WHOLE_STAGE, on);
      String mode = on ? "FALLBACK" : "NO_CODEGEN";
      spark.conf().set(MODE, mode);
      // When plain code reads a query such as "scan, shuffle, sort", Spark hands the session's
      // settings to the sort's tasks alone. A local property reaches those of the scan too.
      spark.sparkContext().setLocalProperty(MODE, mode);
    }
  }
}
