package io.churnline.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.spark.Ranks;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Examples in which each customer comes back on ten weekly as-of dates. */
@Tag("slow")
class ForecastTest {
  private static final String WEEK = "datediff(as_of_date, date '2025-03-01') / 7";

  @Test
  void repeatsOfACustomerDoNotNarrowTheInterval() throws NothingToLearnException {
    Simulated customers = weekly(1000);

    ChurnMetrics once = validated(train(customers, "holdout: 0.1, " + Simulated.FEW_TREES));
    ChurnMetrics fourTimes = validated(train(customers, "holdout: 0.4, " + Simulated.FEW_TREES));

    assertThat(fourTimes.rows()).isEqualTo(4 * once.rows());
    assertThat(fourTimes.rocAucRange().low()).isCloseTo(once.rocAucRange().low(), within(0.01));
  }

  @Test
  void aCountWithAsManyValuesAsThereAreCustomersIsNoId() throws NothingToLearnException {
    Simulated customers =
        weekly(100)
            .with("town", "plan")
            .with("account", Simulated.ROW)
            .with("days_silent", "pmod(account + 7 * " + WEEK + ", 100)");

    assertThat(train(customers, Simulated.FEW_TREES).card().leftOut())
        .containsExactly(Map.entry("account", "like an id"));
  }

  @Test
  void aLinesReasonPointsTheWayThatItsComparisonDoes() throws NothingToLearnException {
    // Everyone's count rises by one a week, and only its part that is their own tells.
    Simulated customers = weekly(600).with("count", "complaints + " + WEEK);
    Simulated counts = new Simulated(true, customers.rows(), customers.features().subList(4, 5));
    Model model = train(counts, "models: [logistic_regression]");

    // Above the mean of all dates, 7, and below the usual one now, 11.
    assertThat(counts.scoredBy(model).where("count = 9").first().<String>getAs("reason_1"))
        .contains("(usually 11)")
        .endsWith("(lowers risk)");
  }

  @Test
  void autoTrustsRecentDatesMore() throws NothingToLearnException {
    // Complaints went with staying for five weeks, then with leaving for five.
    Simulated customers =
        weekly(400).with(Columns.LABEL, "cast((complaints > 2) = (" + WEEK + " > 4) as double)");
    Simulated telling = new Simulated(true, customers.rows(), customers.features().subList(0, 1));

    Model model = train(telling, "");

    double[] raw = model.ensemble().raw(new double[][] {{0}, {5}});
    assertThat(raw[1]).isGreaterThan(raw[0] + 0.01);
  }

  @Test
  void aFallInSpendThatTheFinalFitHasSeenIsNotCorrectedTwice() throws NothingToLearnException {
    Simulated customers =
        weekly(200)
            .with("late", "cast(" + WEEK + " > 7 as double)")
            .with(Columns.LABEL, "(100.0 + 10 * complaints) * (1 - late / 2)");
    String yaml =
        "name: p\nsources: {s: {path: s, id: id, time: at}}\namount: {sum: x, horizon: 7}\ntrain: {models: [linear_regression], keep: [late, complaints]}";

    Model model = customers.train(new PipelineFile("/p.yaml", yaml, Map.of()).pipeline());

    Dataset<Row> latest = customers.rows().where("late = 1");
    assertThat(
            model
                .score(latest, List.of(), Ranks.Size.SMALL)
                .groupBy()
                .sum(Model.PREDICTION)
                .first()
                .getDouble(0))
        .isCloseTo(
            latest.groupBy().sum(Columns.LABEL).first().getDouble(0), Percentage.withPercentage(2));
  }

  @ParameterizedTest
  @CsvSource({"WEEK >= 8, 0.1", "WEEK = 9, 0.267", "WEEK % 3 = 0, 0.24"})
  void theLevelFollowsANewRateButNotOneOddWeekOrARecurringDip(String low, double level)
      throws NothingToLearnException {
    String rate = "if(" + low.replace("WEEK", WEEK) + ", 10, 30)";
    Simulated customers =
        weekly(1500)
            .with(Columns.LABEL, "double(pmod(hash(entity_id, as_of_date), 100) < " + rate + ")");

    Model model = train(customers, "holdout: 0.6, " + Simulated.FEW_TREES);

    assertThat(Simulated.mean(Simulated.customers(500, 2).rankedBy(model), Model.PREDICTION))
        .isCloseTo(level, within(0.025));
  }

  private static Simulated weekly(int count) {
    return Simulated.customers(count, 1)
        .with("as_of_date", "explode(sequence(as_of_date, as_of_date + 63, interval 7 days))");
  }

  private static Model train(Simulated customers, String train) throws NothingToLearnException {
    String yaml =
        "name: p\nsources: {s: {path: s, id: id, time: at}}\nchurn: {horizon: 7}\ntrain: {%s}"
            .formatted(train);
    return customers.train(new PipelineFile("/p.yaml", yaml, Map.of()).pipeline());
  }

  private static ChurnMetrics validated(Model model) {
    return (ChurnMetrics) model.card().chosen().validation();
  }
}
