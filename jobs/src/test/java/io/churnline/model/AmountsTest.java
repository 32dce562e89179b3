package io.churnline.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.within;

import io.churnline.job.publish.ExportedTable;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.Metric;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class AmountsTest {
  private static final Simulated KNOWN = Simulated.claims(4000, 1);
  private static final Simulated FRESH = Simulated.claims(4000, 2);

  @Test
  void eachGoalIsBestAtWhatItAimsFor() throws NothingToLearnException {
    AmountMetrics each = measured("mae", "LABEL");
    AmountMetrics total = measured("mean", "LABEL");

    assertThat(each.mae()).isLessThan(total.mae());
    // Log-normal noise of 0.6 puts the median at exp(-0.18) of the mean.
    assertThat(each.totalRatio()).isCloseTo(0.835, within(0.05));
    assertThat(total.totalRatio()).isCloseTo(1, within(0.05));
    assertThat(List.of(each.coverage(), total.coverage())).allMatch(c -> c > 0.77 && c < 0.83);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mae  | if(pmod(hash(entity_id), 10) < 3, 0, LABEL)
          mean | if(pmod(hash(entity_id), 10) < 7, 0, LABEL)
          mae  | LABEL - 1500
          mean | LABEL - 1500
          """)
  void zeroAndNegativeAmountsAreLearnt(String goal, String amount) throws NothingToLearnException {
    AmountMetrics metrics = measured(goal, amount);

    assertThat(metrics.value(Metric.R2)).isGreaterThan(0.04);
    assertThat(metrics.coverage()).isBetween(0.76, 0.92);
  }

  @Test
  void rareSurchargesDoNotPullTheOtherClaimsOff() throws NothingToLearnException {
    String amount =
        "(400 + 150 * complaints * if(plan = 'basic', 1, 3) + pmod(hash(entity_id), 7)) * if(pmod(hash(entity_id, 1), 10) = 0, 4, 1)";
    Pipeline pipeline = Simulated.pipeline("amount: {target: cost}", "holdout: 0.5");
    Simulated fresh = FRESH.with(Columns.LABEL, amount);
    Model plain =
        KNOWN
            .with(Columns.LABEL, amount)
            .train("models: [{family: xgboost, grid: {loss: absolute}}]");

    Model chosen = KNOWN.with(Columns.LABEL, amount).train(pipeline);

    assertThat(Evaluation.of(fresh.scoredBy(chosen), pipeline).metrics().value(Metric.MAE))
        .isLessThan(
            1.005 * Evaluation.of(fresh.scoredBy(plain), pipeline).metrics().value(Metric.MAE));
  }

  private static AmountMetrics measured(String goal, String amount) throws NothingToLearnException {
    Pipeline pipeline =
        Simulated.pipeline("amount: {target: cost, goal: " + goal + "}", "holdout: 0.5");
    Model model = KNOWN.with(Columns.LABEL, amount).train(pipeline);
    return (AmountMetrics)
        Evaluation.of(FRESH.with(Columns.LABEL, amount).scoredBy(model), pipeline).metrics();
  }

  @Test
  void predictionsAreExportedUnderTheNamesOfTheInput(@TempDir Path folder) {
    StringBuilder claims = new StringBuilder("Claim no.,size,Paid (EUR)\n");
    for (int i = 100; i < 200; i++) {
      claims.append("%s,%s,%s\n".formatted(i, i % 4, 100 * (i % 4) + 20 * (i % 13)));
    }
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                """
                sources: {s: {path: known.csv, score: new.csv, id: Claim no.}}
                amount: {target: Paid (EUR)}
                """)
            .write("known.csv", claims.toString())
            .write("new.csv", "Claim no.,size\n10,3\n9,0\n");
    pipeline.run(TestPipeline.ALL, "2025-03-01");

    List<Map<String, Object>> rows = pipeline.rows(ExportedTable.PREDICTIONS);

    Map<Object, Object> scores = pipeline.column(ExportedTable.SCORES, "2025-03-01", "prediction");
    assertThat(rows).hasSize(2);
    assertThat(rows.get(0))
        .containsExactly(entry("Claim no.", "9"), entry("Paid (EUR)", scores.get("9")));
    assertThat(rows.get(1))
        .containsExactly(entry("Claim no.", "10"), entry("Paid (EUR)", scores.get("10")));
  }
}
