package io.churnline.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.card.ModelCard;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.learn.Forest;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.spark.Ranks;
import io.churnline.testing.RecordingConsole;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for every family, on data with gaps and a category of 200 levels. */
@Tag("slow")
class FamiliesTest {
  private static final Simulated CUSTOMERS = Simulated.customers(1500, 1);
  private static final Simulated UNSEEN = Simulated.customers(5000, 3);
  private static final Simulated CLAIMS = Simulated.claims(1500, 1);

  @Test
  void ofManyHundredFeaturesAModelReadsOnlyTheMostTelling() throws NothingToLearnException {
    Simulated few = Simulated.customers(400, 1);
    List<FeatureInfo> features = new ArrayList<>();
    List<String> columns = new ArrayList<>(List.of("*"));
    for (int i = 0; i < 620; i++) {
      features.add(new FeatureInfo("noise_" + i, "noise", false));
      columns.add("hash(entity_id, %d) / 1000 as noise_%1$d".formatted(i));
    }
    features.addAll(few.features());
    Simulated wide =
        new Simulated(true, few.rows().selectExpr(columns.toArray(String[]::new)), features);

    assertThat(wide.train("holdout: 0.3").features())
        .map(FeatureInfo::name)
        .hasSizeLessThanOrEqualTo(300)
        .contains("complaints");
  }

  /**
   * The floor is a share of what can be known: 0 is guessing, and 1 is ranking unseen customers as
   * well as their true risks do. Each is about 0.03 below what its family reaches.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      0.93 | auto
      0.94 | {family: logistic_regression, grid: {max_iter: 10}}
      0.94 | {family: linear_svm, grid: {max_iter: 10, scale: min_max}}
      0.78 | naive_bayes
      0.72 | {family: decision_tree, grid: {max_depth: 3, impurity: entropy, max_bins: 8}}
      0.90 | {family: random_forest, grid: {trees: 10, max_depth: 4, colsample: 1}}
      0.90 | {family: boosted_trees, grid: {trees: 3, max_depth: 3}}
      0.89 | xgboost
      0.94 | {family: xgboost, grid: {levels: rank, trees: 30, max_depth: 2}}
      """)
  void churn(double floor, String family) throws NothingToLearnException {
    Model model = CUSTOMERS.train("holdout: 0.3, models: [" + family + "]");

    assertThat(model.card().chosen().validation().value(Metric.ROC_AUC)).isGreaterThan(0.65);
    double[] labels = UNSEEN.column(Columns.LABEL);
    double reached = ScoreCounts.of(model.ensemble().raw(UNSEEN.valuesFor(model)), labels).rocAuc();
    double possible = ScoreCounts.of(UNSEEN.column(Simulated.RISK), labels).rocAuc();
    assertThat((reached - 0.5) / (possible - 0.5)).isGreaterThan(floor);
    checkContract(model, Simulated.customers(200, 2));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "auto",
        "{family: linear_regression, grid: {max_iter: 10, transform: log, scale: spline}}",
        "{family: glm, grid: {variance_power: [1.5, 2]}}",
        "{family: decision_tree, grid: {max_depth: 3}}",
        "{family: random_forest, grid: {trees: 10, max_depth: 4, colsample: 1}}",
        "{family: boosted_trees, grid: {trees: 3, max_depth: 3, transform: sqrt}}",
        "{family: xgboost, grid: {loss: [squared, huber, tweedie]}}"
      })
  void amounts(String family) throws NothingToLearnException {
    Model model = CLAIMS.train("holdout: 0.3, models: [" + family + "]");

    double median = model.card().baseline().validation().value(Metric.MAE);
    assertThat(model.card().candidates())
        .allSatisfy(
            entry -> assertThat(entry.validation().value(Metric.MAE)).isLessThan(0.9 * median));
    checkContract(model, Simulated.claims(200, 2));
  }

  private static void checkContract(Model model, Simulated fresh) {
    Simulated others =
        fresh.with("town", "if(complaints = 2, 'never seen', nullif(town, 'town 7'))");
    Map<String, byte[]> files = model.toFiles();
    Model reloaded = Model.fromFiles(files);

    List<Row> scores = model.score(others.rows(), List.of(), Ranks.Size.SMALL).collectAsList();
    assertThat(scores)
        .hasSize(200)
        .allSatisfy(row -> assertThat(row.<Double>getAs(Model.PREDICTION)).isPositive().isFinite());
    assertThat(reloaded.score(others.rows(), List.of(), Ranks.Size.SMALL).collectAsList())
        .isEqualTo(scores);
    assertThat(reloaded.describe()).isEqualTo(model.describe());

    double[][] values = others.valuesFor(reloaded);
    double[] sums =
        Arrays.stream(reloaded.ensemble().contributions(values, true))
            .mapToDouble(shares -> Arrays.stream(shares).sum())
            .toArray();
    assertThat(sums).containsExactly(model.ensemble().raw(values), within(1e-4));

    assertThat(model.describe().indent(2).lines()).allMatch(line -> line.length() <= 100);
    assertThat(files.values())
        .noneMatch(content -> new String(content, ISO_8859_1).contains("customer-"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"search_rows: 60000", "search_rows: 500"})
  void theSameRowsAndSeedGiveTheSameFilesInAnyOrder(String search) throws NothingToLearnException {
    Simulated shuffled =
        new Simulated(
            true,
            CUSTOMERS.rows().repartition(5).sortWithinPartitions("noise"),
            CUSTOMERS.features());

    Map<String, byte[]> files = CUSTOMERS.train(search).toFiles();

    assertThat(shuffled.train(search).toFiles()).usingRecursiveComparison().isEqualTo(files);
    assertThat(CUSTOMERS.train(search + ", seed: 2").toFiles().get("model.json"))
        .isNotEqualTo(files.get("model.json"));
  }

  @Test
  void theFinalFitLearnsFromTheRowsThatTheSearchLeftBehind() throws NothingToLearnException {
    Model model =
        CUSTOMERS.train(
            "holdout: 0.3, search_rows: 300,"
                + " models: [{family: decision_tree, grid: {max_depth: 2}}]");

    assertThat(model.card().examples().searched()).isBetween(250L, 350L);
    Forest forest = (Forest) model.ensemble().members().get(0).predictor();
    assertThat(forest.trees().get(0).rows()[0]).isEqualTo(1500);
  }

  @ParameterizedTest
  @ValueSource(strings = {"60000", "1000"})
  void treesAreGrownOnTopOfALinearModelWhereThatIsBest(String searchRows)
      throws NothingToLearnException {
    // A steep slope across two columns, which trees learn badly, and a step that no line can take.
    String amount =
        "2000 + 30 * (before - after) + if(complaints > 2 != (plan = 'basic'), 300, 0) + LABEL / 100";
    UnaryOperator<Simulated> shaped =
        claims ->
            claims
                .with("town", "plan")
                .with("before", "pmod(hash(entity_id), 997)")
                .with("after", "before + pmod(hash(entity_id, 1), 41) - 20")
                .with(Columns.LABEL, amount);
    Simulated fresh = shaped.apply(Simulated.claims(200, 2));

    Model model = shaped.apply(CLAIMS).train("holdout: 0.3, search_rows: " + searchRows);

    assertThat(model.card().chosen().settings()).containsKey("on_top_of");
    assertThat(model.predict(fresh.rows()).collectAsList())
        .isEqualTo(
            model
                .score(fresh.rows(), List.of(), Ranks.Size.SMALL)
                .drop(Model.REASONS.toArray(String[]::new))
                .collectAsList());
    Evaluation unseen = Evaluation.of(fresh.scoredBy(model), fresh.pipeline(""));
    assertThat(unseen.metrics().value(Metric.MAE))
        .isLessThan(1.3 * model.card().chosen().validation().value(Metric.MAE));
    checkContract(model, fresh);
  }

  @Test
  void withoutXgboostItSaysWhatToInstallAndUsesMllib() throws NothingToLearnException {
    RecordingConsole console = new RecordingConsole();
    String train = "holdout: 0.3, models: [auto, {family: xgboost, grid: {trees: 2}}]";

    Model model =
        new Trainer(CUSTOMERS.pipeline(train), console, () -> Optional.of("Install libgomp1."))
            .train(CUSTOMERS.rows(), CUSTOMERS.features());

    assertThat(console.text()).contains("Install libgomp1. Going on with MLlib's trees.");
    assertThat(model.card().candidates())
        .extracting(ModelCard.Entry::name)
        .contains("random_forest", "boosted_trees")
        .doesNotContain("xgboost");
  }
}
