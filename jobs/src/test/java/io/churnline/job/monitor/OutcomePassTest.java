package io.churnline.job.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Tenth;
import io.churnline.model.data.Stats;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.columns.Columns;
import io.churnline.testing.TestSpark;
import java.time.LocalDate;
import java.util.Arrays;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutcomePassTest {
  private static final int ROWS = 30_000;
  private static final LocalDate DATE = LocalDate.of(2025, 3, 1);
  private static final String DRAW = "pmod(hash(id), 1000) / 1000";

  private static Dataset<Row> list(String label) {
    return TestSpark.session()
        .range(ROWS)
        .selectExpr(
            "cast(id as string) as entity_id",
            "date '" + DATE + "' as as_of_date",
            "id + 1 as rank",
            "1 - (id + 1) / " + (ROWS + 1) + " as prediction",
            "id")
        .selectExpr(
            "*",
            "rank <= 1000 as flagged",
            "0d as low",
            "0.5d as high",
            "cast(" + label + " as double) as " + Columns.LABEL,
            "floor(40 * prediction * " + DRAW + ") * 1d as days_since_last_event");
  }

  private static Outcome measured(Dataset<Row> list, long ranksEach) {
    Dataset<Row> labels = list.select(Columns.ENTITY_ID, Columns.AS_OF_DATE, Columns.LABEL);
    Dataset<Row> scores = list.drop(Columns.LABEL, "days_since_last_event");
    return OutcomePass.measure(scores, labels, list, date -> null, ranksEach).get(DATE);
  }

  private static double[] column(Dataset<Row> list, String name) {
    return list.select(name).collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  // A task that gets over 10,000 different scores sums neighbours up.
  @ParameterizedTest
  @CsvSource({"7000, 1e-12", "30000, 1e-4"})
  void aListOfRisksIsJudgedAsAWholeHoweverItIsDivided(long ranksEach, double slack) {
    Dataset<Row> list = list(DRAW + " < prediction");
    double[] labels = column(list, Columns.LABEL);
    ScoreCounts exact = ScoreCounts.of(column(list, "prediction"), labels);

    Outcome outcome = measured(list, ranksEach);

    ChurnMetrics found = (ChurnMetrics) outcome.realised();
    assertThat(found.rows()).isEqualTo(ROWS);
    assertThat(found.churners()).isEqualTo(exact.churners());
    assertThat(found.rocAuc()).isCloseTo(exact.rocAuc(), within(slack));
    assertThat(found.logLoss()).isCloseTo(exact.logLoss(), within(slack));
    assertThat(found.flags().confusion().precision())
        .isEqualTo(Arrays.stream(labels, 0, 1000).sum() / 1000);
    assertThat(outcome.baseline())
        .isEqualTo(ScoreCounts.of(column(list, "days_since_last_event"), labels).rocAuc());
    assertThat(outcome.tenths())
        .map(Tenth::rows)
        .hasSize(10)
        .allSatisfy(rows -> assertThat(rows).isCloseTo(3000L, within(14L)));
  }

  @Test
  void soIsAListOfAmounts() {
    Dataset<Row> list = list("prediction * " + DRAW).drop("flagged");
    double[] amounts = column(list, Columns.LABEL);
    double median = Stats.median(amounts);
    double covered = Arrays.stream(amounts).filter(amount -> amount <= 0.5).count() / (double) ROWS;

    Outcome outcome = measured(list, 7_000);

    assertThat(outcome.realised())
        .usingRecursiveComparison()
        .withEqualsForType((one, other) -> Math.abs(one - other) < 1e-9, Double.class)
        .isEqualTo(AmountMetrics.of(column(list, "prediction"), amounts, covered));
    assertThat(outcome.baseline())
        .isCloseTo(
            Arrays.stream(amounts).map(amount -> Math.abs(amount - median)).average().orElseThrow(),
            within(1e-9));
  }
}
