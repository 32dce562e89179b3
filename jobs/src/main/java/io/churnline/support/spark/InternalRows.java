package io.churnline.support.spark;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;

/** Between DataFrames and Spark's own form of rows. Other code takes {@link PlainRows}. */
public final class InternalRows {
  private InternalRows() {}

  /** Spark reuses a row and its texts, so what is kept must be copied. */
  public static JavaRDD<InternalRow> of(Dataset<Row> rows) {
    return rows.queryExecution().toRdd().toJavaRDD();
  }

  static Dataset<Row> frame(SparkSession spark, JavaRDD<InternalRow> rows, StructType columns) {
    return ((org.apache.spark.sql.classic.SparkSession) spark)
        .internalCreateDataFrame(rows.rdd(), columns, false);
  }

  /** Rows that are made once, however often they are read: the shuffle's files keep them. */
  public static Dataset<Row> shuffled(Dataset<Row> rows, int tasks) {
    return planned(rows.repartition(tasks));
  }

  /** The same rows, for several queries that are to share one plan and its shuffles. */
  public static Dataset<Row> planned(Dataset<Row> rows) {
    return frame(rows.sparkSession(), of(rows), rows.schema());
  }
}
