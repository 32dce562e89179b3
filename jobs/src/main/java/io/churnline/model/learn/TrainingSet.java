package io.churnline.model.learn;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;

/**
 * The rows that one model is fitted on.
 *
 * @param local the rows on the driver
 * @param distributed all rows, where those on the driver are only a sample; else null
 * @param churn true for a yes-or-no target
 */
public record TrainingSet(
    SparkSession spark, List<Point> local, JavaRDD<Point> distributed, boolean churn, int seed) {
  static final String WEIGHT = "weight";
  static final String OFFSET = "offset";

  boolean hasOffsets() {
    return !Double.isNaN(local.get(0).offset());
  }

  int width() {
    return local.get(0).vector().length;
  }

  /** Each term's mean: the customer against whom a linear model's contributions are measured. */
  double[] means() {
    double[] means = new double[width()];
    // A sample may hold more than its share of churners.
    ToDoubleFunction<Point> weight = distributed == null ? point -> 1 : Point::weight;
    double total = local.stream().mapToDouble(weight).sum();
    for (Point point : local) {
      for (int i = 0; i < means.length; i++) {
        means[i] += weight.applyAsDouble(point) * point.vector()[i] / total;
      }
    }
    return means;
  }

  /** Lends the rows out as the DataFrame that Spark's estimators take. */
  <T> T withFrame(Function<Dataset<Row>, T> fit) {
    if (distributed != null) {
      distributed.persist(StorageLevel.MEMORY_AND_DISK());
      try {
        return fit.apply(frame(distributed));
      } finally {
        distributed.unpersist(false);
      }
    }
    // A parallelized list would travel with the task of every iteration.
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Broadcast<float[][]> vectors =
        context.broadcast(local.stream().map(Point::vector).toArray(float[][]::new));
    Broadcast<double[][]> outcomes =
        context.broadcast(
            new double[][] {
              local.stream().mapToDouble(Point::target).toArray(),
              local.stream().mapToDouble(Point::weight).toArray(),
              local.stream().mapToDouble(Point::offset).toArray()
            });
    try {
      return fit.apply(frame(unpacked(context, vectors, outcomes)));
    } finally {
      vectors.destroy();
      outcomes.destroy();
    }
  }

  private static JavaRDD<Point> unpacked(
      JavaSparkContext context, Broadcast<float[][]> vectors, Broadcast<double[][]> outcomes) {
    return context
        .parallelize(List.of(0), 1)
        .flatMap(
            unused -> {
              float[][] rows = vectors.value();
              double[] targets = outcomes.value()[0];
              double[] weights = outcomes.value()[1];
              double[] offsets = outcomes.value()[2];
              return IntStream.range(0, rows.length)
                  .mapToObj(i -> new Point(rows[i], targets[i], weights[i], offsets[i]))
                  .iterator();
            });
  }

  private Dataset<Row> frame(JavaRDD<Point> points) {
    StructType schema =
        new StructType()
            .add("features", SQLDataTypes.VectorType(), false)
            .add("label", DataTypes.DoubleType, false)
            .add(WEIGHT, DataTypes.DoubleType, false)
            .add(OFFSET, DataTypes.DoubleType, false);
    return spark.createDataFrame(points.map(TrainingSet::row), schema);
  }

  private static Row row(Point point) {
    double[] values = new double[point.vector().length];
    Arrays.setAll(values, i -> point.vector()[i]);
    return RowFactory.create(Vectors.dense(values), point.target(), point.weight(), point.offset());
  }
}
