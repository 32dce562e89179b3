package io.churnline.model;

import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.spark.Ranks;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestSpark;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/**
 * Customers whose outcome follows a known law: complaints raise it most, the basic plan and some of
 * 200 towns raise it a little, and noise means nothing.
 */
record Simulated(boolean churn, Dataset<Row> rows, List<FeatureInfo> features) {
  /** The column with each customer's true probability of churn. */
  static final String RISK = "risk";

  /** Each customer's number, from 0. */
  static final String ROW = "cast(split(entity_id, '-')[2] as int)";

  static final String FEW_TREES = "models: [{family: xgboost, grid: {trees: 5}}]";

  private static final String SCHEMA =
      "entity_id string, as_of_date date, complaints double, plan string, town string,"
          + " noise double, risk double, `%s` double".formatted(Columns.LABEL);

  static Simulated customers(int count, long seed) {
    return draw(true, count, seed);
  }

  static Simulated claims(int count, long seed) {
    return draw(false, count, seed);
  }

  private static Simulated draw(boolean churn, int count, long seed) {
    Random random = new Random(seed);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double complaints = random.nextInt(6);
      boolean basic = random.nextBoolean();
      int town = random.nextInt(200);
      double effect = 0.7 * complaints + (basic ? 0.8 : 0) + (town % 2 == 0 ? 0.3 : 0);
      double risk = 1 / (1 + Math.exp(3.8 - effect));
      double amount = 500 * Math.exp(effect / 2 + 0.6 * random.nextGaussian());
      rows.add(
          RowFactory.create(
              "customer-" + seed + "-" + i,
              LocalDate.of(2025, 3, 1),
              complaints,
              basic ? "basic" : "plus",
              "town " + town,
              random.nextInt(10) == 0 ? null : random.nextGaussian(),
              risk,
              churn ? (random.nextDouble() < risk ? 1.0 : 0.0) : amount));
    }
    return new Simulated(
        churn,
        TestSpark.session().createDataFrame(rows, StructType.fromDDL(SCHEMA)),
        List.of(
            new FeatureInfo("complaints", "complaints this year", false),
            new FeatureInfo("plan", "plan", true),
            new FeatureInfo("town", "town", true),
            new FeatureInfo("noise", "noise", false)));
  }

  /** With one more feature, or with other values in a column. */
  Simulated with(String name, String sql) {
    Dataset<Row> changed =
        rows.withColumn(name, functions.expr(sql.replace("LABEL", Columns.LABEL)));
    List<FeatureInfo> all = new ArrayList<>(features);
    if (!List.of(rows.columns()).contains(name)) {
      boolean text = changed.schema().apply(name).dataType().typeName().equals("string");
      all.add(new FeatureInfo(name, name, text));
    }
    return new Simulated(churn, changed, all);
  }

  Pipeline pipeline(String train) {
    return pipeline(churn ? "churn: {label: left}" : "amount: {target: cost}", train);
  }

  static Pipeline pipeline(String task, String train) {
    String yaml = "name: p\nsources: {s: {path: s.csv}}\n%s\ntrain: {%s}".formatted(task, train);
    return new PipelineFile("/p.yaml", yaml, Map.of()).pipeline();
  }

  /**
   * @param train what stands between the braces of the pipeline's train section
   */
  Model train(String train) throws NothingToLearnException {
    return train(pipeline(train));
  }

  Model train(Pipeline pipeline) throws NothingToLearnException {
    return new Trainer(pipeline, new RecordingConsole()).train(rows, features);
  }

  /** The model's scores, joined with the customers. */
  Dataset<Row> scoredBy(Model model) {
    return model
        .score(rows, List.of(), Ranks.Size.SMALL)
        .join(rows, new String[] {Columns.ENTITY_ID, Columns.AS_OF_DATE});
  }

  List<Row> rankedBy(Model model) {
    return scoredBy(model).collectAsList().stream()
        .sorted(Comparator.comparingLong(row -> row.<Long>getAs(Model.RANK)))
        .toList();
  }

  /** The customers as the model reads them. */
  double[][] valuesFor(Model model) {
    Column[] columns = features.stream().map(ExampleTable::typed).toArray(Column[]::new);
    return rows.select(columns).collectAsList().stream()
        .map(model.ensemble().inputs().reader())
        .toArray(double[][]::new);
  }

  double[] column(String name) {
    return rows.select(name).collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  static double mean(List<Row> rows, String column) {
    return rows.stream().mapToDouble(row -> row.<Double>getAs(column)).average().orElseThrow();
  }
}
