package io.churnline.bench;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.element_at;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.GBTClassifier;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.functions;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** What tests/run bench compares Churnline with: the same work in plain Spark. */
public final class Baselines {
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final String EVENT =
      "artist string, auth string, firstName string, gender string, itemInSession long,"
          + " lastName string, length double, level string, location string, method string,"
          + " page string, registration long, sessionId long, song string, status long, ts long,"
          + " userAgent string, userId string";

  private Baselines() {}

  /** Takes the baseline's name, the folder to write, and what it reads. */
  public static void main(String[] arguments) throws IOException, AnalysisException {
    SparkSession.Builder settings =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.shuffle.partitions", 4L * CORES);
    if (arguments[0].equals("commit")) {
      settings
          .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
          .config(
              "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
          .config("spark.databricks.delta.snapshotPartitions", 1);
    }
    SparkSession spark = settings.getOrCreate();
    String out = arguments[1];
    switch (arguments[0]) {
      case "commit" -> spark.range(1).write().format("delta").save(out);
      case "parquet" -> spark.read().schema(EVENT).json(arguments[2]).write().parquet(out);
      case "query" -> {
        spark.read().schema(EVENT).json(arguments[2]).createTempView("events");
        spark.sql(Files.readString(Path.of(arguments[3]))).write().parquet(out);
      }
      case "trees" ->
          searchTrees(spark.read().parquet(arguments[2]), spark.read().parquet(arguments[3]))
              .write()
              .parquet(out);
      default -> throw new IllegalArgumentException("There is no baseline " + arguments[0]);
    }
    spark.stop();
  }

  /** Returns the label and the prediction of each later row. */
  private static Dataset<Row> searchTrees(Dataset<Row> examples, Dataset<Row> later) {
    VectorAssembler assembler =
        new VectorAssembler()
            .setInputCols(
                Stream.of(examples.columns())
                    .filter(c -> !c.equals("label"))
                    .toArray(String[]::new))
            .setOutputCol("features");
    GBTClassifier trees = new GBTClassifier().setSeed(1);
    return new CrossValidator()
        .setEstimator(trees)
        .setEvaluator(new BinaryClassificationEvaluator())
        .setEstimatorParamMaps(
            new ParamGridBuilder()
                .addGrid(trees.maxIter(), new int[] {10, 20, 30})
                .addGrid(trees.stepSize(), new double[] {0.05, 0.1})
                .build())
        .setNumFolds(3)
        .setParallelism(CORES)
        .setSeed(1)
        .fit(
            assembler
                .transform(examples.na().fill(-1))
                .select("features", "label")
                .repartition(CORES)
                .cache())
        .transform(assembler.transform(later.na().fill(-1)))
        .select(
            col("label"),
            element_at(functions.vector_to_array(col("probability"), "float64"), 2)
                .as("prediction"));
  }
}
