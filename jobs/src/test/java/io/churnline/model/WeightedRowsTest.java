package io.churnline.model;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.data.Percentage.withPercentage;

import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.metrics.ChurnMetrics;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What describes the cohort must not depend on which of its rows a training was shown. */
@Tag("slow")
class WeightedRowsTest {
  private static final String LINEAR = "holdout: 0.5, models: [logistic_regression]";

  @Test
  void aFifthOfTheRiskyCustomersStandsForThemAll() throws NothingToLearnException {
    Simulated all = Simulated.customers(12_000, 1);
    Simulated thinned =
        new Simulated(
            true,
            all.rows()
                .where("complaints < 3 or " + Simulated.ROW + " % 5 = 0")
                .withColumn(ExampleTable.WEIGHT, expr("if(complaints < 3, 1.0, 5.0)")),
            all.features());

    Model whole = all.train(LINEAR + ", flag: {recall: 0.8}");
    Model weighted = thinned.train(LINEAR + ", flag: {recall: 0.8}");

    assertThat(validation(weighted).churners())
        .isCloseTo(validation(whole).churners(), withPercentage(12));
    assertThat(all.scoredBy(weighted).where("flagged").count())
        .isCloseTo(all.scoredBy(whole).where("flagged").count(), withPercentage(15));
    assertThat(weighted.card().distributions().get("complaints").shares().get(0))
        .isCloseTo(1 / 6.0, within(0.02));
  }

  private static ChurnMetrics validation(Model model) {
    return (ChurnMetrics) model.card().chosen().validation();
  }
}
