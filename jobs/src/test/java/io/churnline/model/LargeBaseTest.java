package io.churnline.model;

import static org.apache.spark.sql.functions.avg;
import static org.apache.spark.sql.functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.data.Percentage.withPercentage;

import io.churnline.model.data.NothingToLearnException;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestSpark;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Far more simulated examples than the search holds. They are made in Spark, from hashes. */
@Tag("slow")
class LargeBaseTest {
  private static final List<FeatureInfo> NUMBERS =
      List.of(new FeatureInfo("x", "x", false), new FeatureInfo("noise", "noise", false));
  private static final String TABLE = "sources: {s: {path: s}}\nchurn: {label: left}";
  private static final String LOG =
      "sources: {s: {path: s, id: id, time: at}}\nchurn: {horizon: 7}";
  private static final String TREES =
      "models: [{family: xgboost, grid: {trees: 15, step_size: 0.4, max_depth: 3}}]";

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void rareChurnHasTheRightLevel(int dates) throws NothingToLearnException {
    assertExpectedLeavers(100_000, 0.015, dates, "search_rows: 1500, " + TREES, 41);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({
    "1, 51", "1, 52", "1, 53", "1, 54", "1, 55", "4, 61", "4, 62", "4, 63", "4, 64", "4, 65"
  })
  void soItHasAmongAMillionCustomers(int dates, int seed) throws NothingToLearnException {
    assertExpectedLeavers(1_000_000, 0.004, dates, TREES, seed);
  }

  private static void assertExpectedLeavers(
      int customers, double churn, int dates, String train, int seed)
      throws NothingToLearnException {
    String risk = churn + " * 3 * x * x";
    Model model =
        train(dates > 1 ? LOG : TABLE, train, leavers(customers, dates, risk, seed), NUMBERS);

    Dataset<Row> today = leavers(customers, 1, risk, -seed);
    double expected = model.predict(today).agg(sum(Model.PREDICTION)).first().getDouble(0);
    double truth = today.agg(sum("risk")).first().getDouble(0);
    System.out.printf(
        "%,d customers, %d dates, seed %d: %.0f expected for %.0f%n",
        customers, dates, seed, expected, truth);
    assertThat(expected).isCloseTo(truth, withPercentage(8));
  }

  @Test
  void everyBranchIsLearntFromAllItsCustomers() throws NothingToLearnException {
    String risk = "if(id % 1500 % 2 = 0, 0.02, 0.2)";
    List<FeatureInfo> features = List.of(NUMBERS.get(0), new FeatureInfo("branch", "branch", true));

    Model model =
        train(TABLE, "search_rows: 6000, " + TREES, leavers(160_000, 1, risk, 42), features);

    // The sample holds four customers of a branch, and the table over a hundred.
    Dataset<Row> fresh = leavers(1500, 1, risk, 43);
    Dataset<Row> scored = model.predict(fresh).join(fresh, "entity_id");
    assertThat(scored.stat().corr(Model.PREDICTION, "risk")).isGreaterThan(0.9);
  }

  @Test
  void skewedAmountsAddUpToTheTotalOfAllRows() throws NothingToLearnException {
    Dataset<Row> claims =
        leavers(100_000, 1, "0.02", 44)
            .selectExpr(
                "entity_id",
                "as_of_date",
                "x",
                "noise",
                "(1 + 9 * x) * (1 + 200 * _label) as _label");

    Model model =
        train(
            "sources: {s: {path: s}}\namount: {target: cost, goal: mean}",
            "search_rows: 1500, " + TREES,
            claims,
            NUMBERS);

    assertThat(model.predict(claims).agg(avg(Model.PREDICTION)).first().getDouble(0))
        .isCloseTo(5.5 * 5, withPercentage(8));
  }

  /**
   * @param risk SQL, of the customer's number {@code id} and of {@code x}, which is even from 0 to
   *     1
   */
  private static Dataset<Row> leavers(int customers, int dates, String risk, int seed) {
    String even = "pmod(xxhash64(id, %s, " + seed + "), 1000000) / 1e6";
    return TestSpark.session()
        .range(customers)
        .selectExpr(
            "id",
            "explode(sequence(1, " + dates + ")) as week",
            even.formatted("'x'") + " as x",
            even.formatted("'noise'") + " as noise")
        .selectExpr("*", "double(" + risk + ") as risk")
        .selectExpr(
            "concat('c', id) as entity_id",
            "date '2025-01-01' + 7 * week as as_of_date",
            "x",
            "noise",
            "concat('b', id % 1500) as branch",
            "risk",
            "double(" + even.formatted("week") + " < risk) as _label");
  }

  private static Model train(
      String target, String train, Dataset<Row> rows, List<FeatureInfo> features)
      throws NothingToLearnException {
    Pipeline pipeline =
        new PipelineFile("/p.yaml", "name: p\n%s\ntrain: {%s}".formatted(target, train), Map.of())
            .pipeline();
    return new Trainer(pipeline, new RecordingConsole()).train(rows, features);
  }
}
