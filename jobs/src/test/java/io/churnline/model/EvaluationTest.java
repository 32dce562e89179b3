package io.churnline.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Confusion;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.columns.Columns;
import io.churnline.testing.TestSpark;
import java.util.List;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

/** Small examples worked out by hand, against both the search's metrics and those of scoring. */
class EvaluationTest {
  private static final Offset<Double> EXACT = within(1e-9);

  @Test
  void churn() {
    double[] probabilities = {0.95, 0.85, 0.65, 0.65, 0.25};
    double[] labels = {1, 0, 1, 0, 0};
    ScoreCounts tally = ScoreCounts.of(probabilities, labels);
    Metrics inSpark =
        evaluate(
            "churn: {label: left}",
            "(0.95d, true, 1d), (0.85d, true, 0d), (0.65d, true, 1d), (0.65d, true, 0d),"
                + " (0.25d, false, 0d), (0.5d, true, null)",
            "prediction, flagged");

    for (ChurnMetrics metrics :
        List.of(ChurnMetrics.of(tally, tally.confusionAt(0.5)), (ChurnMetrics) inSpark)) {
      // The first churner beats all 3 stayers; the second beats one and ties with one.
      assertThat(metrics.rocAuc()).isCloseTo(4.5 / 6, EXACT);
      // DeLong: the churners beat shares of 1 and 1/2, and the stayers lose 1/2, 3/4 and 1.
      // That is a variance of 1/12, as of a share of 2.25 rows, whose Wilson's interval starts
      // here.
      assertThat(metrics.rocAucRange().low()).isCloseTo(0.2141, within(1e-4));
      // Precision is 1/1 at the first churner and 2/4 at the second.
      assertThat(metrics.prAuc()).isCloseTo(0.75, EXACT);
      assertThat(metrics.logLoss())
          .isCloseTo(-Math.log(0.95 * 0.15 * 0.65 * 0.35 * 0.75) / 5, EXACT);
      assertThat(metrics.topDecileLift()).isCloseTo(1 / 0.4, EXACT);
      assertThat(metrics.calibrationError()).isCloseTo((0.05 + 0.85 + 2 * 0.15 + 0.25) / 5, EXACT);
      ChurnMetrics.Flags flags = metrics.flags();
      assertThat(flags.confusion()).isEqualTo(new Confusion(2, 2, 0, 1));
      assertThat(flags.churners()).isEqualTo(new ChurnMetrics.PerClass(0.5, 1, 2 / 3.0));
      assertThat(flags.stayers()).isEqualTo(new ChurnMetrics.PerClass(1, 1 / 3.0, 0.5));
      assertThat(flags.weightedF1()).isCloseTo(0.4 * 2 / 3 + 0.6 * 0.5, EXACT);
      assertThat(flags.balancedAccuracy()).isCloseTo((1 + 1 / 3.0) / 2, EXACT);
      assertThat(flags.confusion().fBeta(2)).isCloseTo(5 * 0.5 / (4 * 0.5 + 1), EXACT);
    }
  }

  @Test
  void amounts() {
    double[] predictions = {2, 2, 5, 5};
    double[] amounts = {1, 3, 5, 7};
    Metrics inSpark =
        evaluate(
            "amount: {target: cost}",
            "(2d, 1d, 3d, 1d), (2d, 1d, 3d, 3d), (5d, 4d, 6d, 5d), (5d, 4d, 6d, 7d)",
            "prediction, low, high");

    for (AmountMetrics metrics :
        List.of(AmountMetrics.of(predictions, amounts, 0.75), (AmountMetrics) inSpark)) {
      // The errors are 1, -1, 0 and -2, with a variance of 1.25; that of the amounts is 5.
      assertThat(metrics.mae()).isCloseTo(1, EXACT);
      assertThat(metrics.mse()).isCloseTo(1.5, EXACT);
      assertThat(metrics.rmse()).isCloseTo(Math.sqrt(1.5), EXACT);
      assertThat(metrics.r2()).isCloseTo(1 - 1.5 / 5, EXACT);
      assertThat(metrics.explainedVariance()).isCloseTo(1 - 1.25 / 5, EXACT);
      assertThat(metrics.totalRatio()).isCloseTo(14 / 16.0, EXACT);
      assertThat(metrics.coverage()).isEqualTo(0.75);
    }
  }

  @Test
  void oneClassAloneHasNoRanking() {
    Metrics metrics = evaluate("churn: {label: left}", "(0.2d, 0d), (0.4d, 0d)", "prediction");

    assertThat(metrics.describe()).contains("only with both churners and stayers");
  }

  private static Metrics evaluate(String task, String values, String columns) {
    String query =
        "select * from values %s as t(%s, `%s`)".formatted(values, columns, Columns.LABEL);
    return Evaluation.of(TestSpark.session().sql(query), Simulated.pipeline(task, "")).metrics();
  }
}
