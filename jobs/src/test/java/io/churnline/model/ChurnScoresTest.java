package io.churnline.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.card.Explanation;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Probabilities, flags and reasons, judged on customers that the model has not seen. */
@Tag("slow")
class ChurnScoresTest {
  private static final Simulated KNOWN = Simulated.customers(5000, 1);
  private static final Simulated FRESH = Simulated.customers(3000, 2);
  private static final String TREES = "{family: xgboost, grid: {trees: 40, max_depth: 2}}";
  private static final String LINEAR = "{family: logistic_regression, grid: {max_iter: 10}}";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "class_weights: true, models: [" + LINEAR + "]",
        "downsample: 0.2, models: [" + TREES + "]",
        "downsample: 0.2, class_weights: true, search_rows: 3000, models: [" + TREES + "]",
        "downsample: 0.3, models: [{family: random_forest, grid: {trees: 20, max_depth: 4}}]",
        "class_weights: true, models: [{family: linear_svm, grid: {max_iter: 15}}]"
      })
  void probabilitiesAreCloseToTheTrueRisk(String train) throws NothingToLearnException {
    List<Row> scores = FRESH.rankedBy(KNOWN.train("holdout: 0.4, " + train));

    for (int from = 0; from < scores.size(); from += 1000) {
      List<Row> third = scores.subList(from, from + 1000);
      assertThat(Simulated.mean(third, Model.PREDICTION))
          .isCloseTo(Simulated.mean(third, Simulated.RISK), within(0.05));
    }
  }

  @Test
  void aHigherBetaTradesPrecisionForRecall() throws NothingToLearnException {
    ChurnMetrics.PerClass careful = flagged("f_beta: 0.5");
    ChurnMetrics.PerClass eager = flagged("f_beta: 2");

    assertThat(eager.recall()).isGreaterThan(careful.recall() + 0.2);
    assertThat(careful.precision()).isGreaterThan(eager.precision() + 0.1);
  }

  @Test
  void aRecallTargetIsMet() throws NothingToLearnException {
    assertThat(flagged("recall: 0.9").recall()).isCloseTo(0.9, within(0.04));
  }

  @Test
  void aBudgetFlagsTheHighestRanks() throws NothingToLearnException {
    List<Row> scores = FRESH.rankedBy(withFlag("budget: 25"));

    assertThat(scores.stream().filter(ChurnScoresTest::isFlagged)).isEqualTo(scores.subList(0, 25));
  }

  @Test
  void anOfferIsMadeWhereItIsExpectedToPay() throws NothingToLearnException {
    Model model = withFlag("profit: {offer_cost: 20, customer_value: 200, save_rate: 0.25}");

    List<Row> scores = FRESH.rankedBy(model);

    assertThat(scores)
        .anyMatch(ChurnScoresTest::isFlagged)
        .allMatch(row -> isFlagged(row) == (row.<Double>getAs(Model.PREDICTION) * 50 >= 20));
  }

  @Test
  void reasonsGiveTheNameTheValueAndTheDirection() throws NothingToLearnException {
    Model model = KNOWN.train("holdout: 0.4, models: [" + LINEAR + "]");

    List<Row> scores = FRESH.rankedBy(model);

    Row first = scores.get(0);
    Row last = scores.get(scores.size() - 1);
    assertThat(Model.REASONS.stream().map(first::<String>getAs))
        .satisfiesOnlyOnce(why -> assertThat(why).matches("plan is basic .*raises risk."))
        .first()
        .asString()
        .matches("complaints this year is 5 .usually [23]. .raises risk.");
    assertThat(last.<String>getAs("reason_1"))
        .matches("complaints this year is 0 .usually [23]. .lowers risk.");
    Explanation explanation = model.card().explanation();
    assertThat(explanation.coefficients().get(0).term()).isEqualTo("complaints");
    assertThat(explanation.coefficients().get(0).value()).isPositive();
    assertThat(explanation.lossByIteration())
        .hasSizeGreaterThan(2)
        .isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Test
  void aReasonShowsADateAsADate() throws NothingToLearnException {
    Simulated customers =
        new Simulated(
            true,
            KNOWN.with("joined", "20089 + complaints").rows(),
            List.of(new FeatureInfo("joined", "joined" + FeatureInfo.TIME_UNIT, false)));

    Model model = customers.train("holdout: 0.4, models: [" + TREES + "]");

    assertThat(customers.rankedBy(model).get(0).<String>getAs("reason_1"))
        .matches("joined is 2025-01-06 .usually 2025-01-0[34]. .raises risk.");
  }

  @Test
  void churnStaysThePositiveClassWhenMostChurn() throws NothingToLearnException {
    Model model =
        KNOWN.with(Columns.LABEL, "1 - LABEL").train("holdout: 0.4, models: [" + TREES + "]");

    assertThat(FRESH.rankedBy(model).get(0).<Double>getAs("complaints")).isZero();
  }

  @Test
  void chiSquaredSelectsTheFeaturesThatMatter() throws NothingToLearnException {
    Model model = KNOWN.train("holdout: 0.4, models: [{family: xgboost, grid: {top_k: 2}}]");

    assertThat(model.features())
        .extracting(FeatureInfo::name)
        .containsExactly("complaints", "plan");
  }

  @Test
  void aTreeIsToldAsRules() throws NothingToLearnException {
    Model model =
        KNOWN
            .with(Columns.LABEL, "cast(complaints > 3 and plan = 'basic' as double)")
            .train("holdout: 0.4, sample: 0.2, keep: [complaints], models: [decision_tree]");

    assertThat(model.card().examples().rows()).isBetween(900L, 1100L);
    assertThat(model.card().explanation().rules())
        .anyMatch(rule -> rule.startsWith("if complaints <= 3.5: 0% churn"))
        .anyMatch(rule -> rule.matches("  if plan is (basic|not plus): 100% churn .*"));
  }

  private static Model withFlag(String policy) throws NothingToLearnException {
    return KNOWN.train("holdout: 0.4, models: [" + TREES + "], flag: {" + policy + "}");
  }

  private static ChurnMetrics.PerClass flagged(String policy) throws NothingToLearnException {
    Evaluation evaluation = Evaluation.of(FRESH.scoredBy(withFlag(policy)), FRESH.pipeline(""));
    return ((ChurnMetrics) evaluation.metrics()).flags().churners();
  }

  private static boolean isFlagged(Row row) {
    return row.getAs(Model.FLAGGED);
  }
}
