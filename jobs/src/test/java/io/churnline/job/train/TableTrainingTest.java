package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class TableTrainingTest {
  private static final List<Stage> TO_SCORE = List.copyOf(EnumSet.range(Stage.INGEST, Stage.SCORE));
  private static final String YAML =
      """
      sources: {customers: {path: customers.csv, id: id}}
      churn: {label: left}
      train: {holdout: 0.3, models: [{family: xgboost, grid: {trees: 30, step_size: 0.3}}]}
      """;

  @TempDir Path folder;

  /** Customers who leave if a and b are high, but for the noise. */
  private static String customers(int count, int month, double noise, String... tiers) {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder("id,tenure,tier,a,b,left\n");
    for (int id = 0; id < count; id++) {
      int a = random.nextInt(3);
      int b = random.nextInt(3);
      rows.append(
          "c%s,%s,%s,%s,%s,%s\n"
              .formatted(
                  id,
                  month + random.nextInt(30),
                  tiers[a],
                  random.nextInt(9),
                  b,
                  a + b + noise * random.nextGaussian() > 2.5));
    }
    return rows.toString();
  }

  @Test
  void theContestIsOnlyOnCustomersWhomTheLiveModelNeverHad() {
    TestPipeline pipeline = new TestPipeline(folder, YAML);
    pipeline
        .write("customers.csv", customers(400, 1, 1, "1", "2", "3"))
        .run(TO_SCORE, "2025-03-01");

    String said =
        pipeline
            .write("customers.csv", customers(400, 2, 1, "1", "2", "3"))
            .run(TO_SCORE, "2025-04-01");

    assertThat(said).contains("too few new rows to compare it with 2025-03-01");
  }

  @Test
  void aColumnThatChangesItsTypeStopsTheRunUntilRetrainGivesNewFeaturesAndANewModel() {
    TestPipeline pipeline = new TestPipeline(folder, YAML);
    pipeline
        .write("customers.csv", customers(400, 1, 1, "1", "2", "3"))
        .run(TO_SCORE, "2025-03-01");

    pipeline.write("customers.csv", customers(450, 1, 1, "gold", "silver", "bronze"));
    Shell shell = new Shell(folder).define(YAML);

    assertThat(shell.expect(3, "run --date 2025-03-02")).contains("'tier'", "--retrain");
    String said = shell.expect(0, "run --date 2025-03-02 --retrain");

    assertThat(said).contains("the first with these settings");
    assertThat(Set.copyOf(pipeline.column(ExportedTable.FEATURES, "2025-03-02", "tier").values()))
        .containsOnly("gold", "silver", "bronze");
    assertThat(pipeline.rows(ExportedTable.SCORES))
        .hasSize(450)
        .allMatch(row -> row.get("model_id").toString().startsWith("2025-03-02"));
  }

  @Test
  void aPerfectModelGoesLiveOnlyOnceSomeoneHasPromotedOne() {
    TestPipeline pipeline =
        new TestPipeline(folder, YAML).write("customers.csv", customers(1000, 1, 0, "1", "2", "3"));

    assertThat(pipeline.run(TO_SCORE, "2025-03-01"))
        .contains("too good to be true", "nothing is scored");

    new ModelChoice(pipeline.pipeline(), pipeline.lake()).promote(null, "it is that simple");
    pipeline
        .write("customers.csv", customers(1000, 2, 0, "1", "2", "3"))
        .run(TO_SCORE, "2025-03-02");

    assertThat(pipeline.rows(ExportedTable.SCORES).get(0).get("model_id"))
        .asString()
        .startsWith("2025-03-02");
  }

  @ParameterizedTest
  @CsvSource({
    "1.0, 0.865, false, 50, true",
    "0.98, 0.5, false, 50, false",
    "0.98, 0.5, true, 50, true",
    "0.995, 0.98, false, 50, false",
    "1.0, 0.5, false, 5, false"
  })
  void tooGoodIsFarBeyondTheBaselineOnEnoughChurners(
      double auc, double baseline, boolean suspect, int churners, boolean tooGood) {
    assertThat(
            LeakCheck.figure(metrics(auc, churners), metrics(baseline, churners), suspect)
                .isPresent())
        .isEqualTo(tooGood);
  }

  private static ChurnMetrics metrics(double auc, int churners) {
    return new ChurnMetrics(500, churners, auc, null, 0, null, 0, 0, 0, null);
  }
}
