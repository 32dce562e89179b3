package io.churnline.model;

import static io.churnline.model.Simulated.ROW;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.churnline.model.card.ModelCard;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.DataException;
import io.churnline.testing.PublicData;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TestSpark;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class GuardsTest {
  private static final Simulated CUSTOMERS = Simulated.customers(1000, 1);
  private static final String QUICK = "holdout: 0.3, " + Simulated.FEW_TREES;

  @Test
  void aStrongFeatureIsNamedAndNearCopiesOfTheLabelAreLeftOut() throws NothingToLearnException {
    Model model =
        CUSTOMERS
            .with("last_seen", "pmod(hash(entity_id), 100) - 65 * LABEL")
            .with("status", "if((LABEL = 1) = (" + ROW + " % 40 > 0), 'closed', 'open')")
            .with("exit_fee", "if(LABEL = 1, complaints, null)")
            .train(QUICK);

    assertThat(model.card().leftOut())
        .containsExactly(
            entry("status", "a near-copy of the label"),
            entry("exit_fee", "a near-copy of the label"));
    assertThat(model.card().warnings())
        .hasSize(3)
        .anyMatch(text -> text.startsWith("'last_seen' alone nearly gives the label away"));
    assertThat(model.features()).extracting(FeatureInfo::name).contains("last_seen");
  }

  @Test
  void theLeakInTheSparkifyUsersIsNamed(@TempDir Path folder) {
    Path users = PublicData.path("sparkify/users/mini.csv");
    TestPipeline pipeline =
        new TestPipeline(
            folder, "sources: {s: {path: '%s'}}\nchurn: {label: label}".formatted(users));

    assertThat(pipeline.run(TestPipeline.ALL, "2025-03-01"))
        .contains("'last_ts' alone nearly gives the label away");
  }

  @Test
  void tooThinASampleOfChurnersIsPointedOut() throws NothingToLearnException {
    assertThat(CUSTOMERS.train(QUICK + ", search_rows: 300").card().warnings())
        .anyMatch(text -> text.matches("The search sees only .* Raise train.search_rows."));
  }

  @Test
  void aUserWhoInsistsGetsTheCopy() throws NothingToLearnException {
    Simulated leaking = CUSTOMERS.with("closed", "LABEL");

    Model model = leaking.train(QUICK + ", keep: [closed]");

    assertThat(model.card().explanation().importances().get(0).feature()).isEqualTo("closed");
    assertThat(model.card().warnings()).singleElement().asString().contains("'closed'");
    assertThatThrownBy(() -> leaking.train(QUICK + ", keep: [close]"))
        .hasMessageContaining("there is no feature 'close'");
  }

  @Test
  void aCopyOfAnAmountIsLeftOut() throws NothingToLearnException {
    Model model = Simulated.claims(500, 1).with("paid", "round(LABEL * 0.9)").train(QUICK);

    assertThat(model.card().leftOut()).containsExactly(entry("paid", "a near-copy of the label"));
  }

  @Test
  void idsAndConstantsAreLeftOutAndListed() throws NothingToLearnException {
    Model model =
        CUSTOMERS
            .with("email", "concat(entity_id, '@example.com')")
            .with("row", ROW)
            .with("country", "'NZ'")
            .with("blank", "cast(null as double)")
            .train(QUICK);

    assertThat(model.describe())
        .contains("Left out (like an id): email, row.", "Left out (constant): country, blank.");
    assertThat(model.toFiles().values())
        .noneMatch(content -> new String(content, UTF_8).contains("@example.com"));
  }

  @Test
  void correlatedAndManyValuedColumnsAreDroppedOnRequest() throws NothingToLearnException {
    Model model =
        CUSTOMERS
            .with("complaint_cost", "12.5 * complaints")
            .train(QUICK + ", drop_correlated: 0.95, max_levels: 50");

    assertThat(model.card().leftOut())
        .containsExactly(
            entry("town", "over 50 values"), entry("complaint_cost", "correlated with complaints"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0                   | folds: 5  | there are no churners to learn from: none in 1,000
          1                   | folds: 5  | there is nobody who stayed to learn from
          null                | folds: 5  | there are no labelled rows
          if(ROW < 8, 1, 0)   | folds: 10 | too few churners for 10 folds: 8, where at least 10
          """)
  void labelsThatTeachNothingAreExplained(String label, String train, String message) {
    Simulated customers =
        CUSTOMERS.with(Columns.LABEL, "cast(" + label.replace("ROW", ROW) + " as double)");

    assertThatThrownBy(() -> customers.train(train))
        .isInstanceOf(NothingToLearnException.class)
        .hasMessageContaining(message);
  }

  @Test
  void examplesWithoutAChurnerAreRefusedAfterOneReading() {
    Dataset<Row> stayers =
        TestSpark.session().sql("select string(id) entity_id, 0d _label from range(100)");
    LongAccumulator read = stayers.sparkSession().sparkContext().longAccumulator();
    Dataset<Row> counted =
        stayers
            .sparkSession()
            .createDataFrame(
                stayers
                    .javaRDD()
                    .map(
                        row -> {
                          read.add(1);
                          return row;
                        }),
                stayers.schema());
    Trainer trainer =
        new Trainer(Simulated.pipeline("churn: {label: left}", ""), new RecordingConsole());

    assertThatThrownBy(() -> trainer.train(counted, List.of())).hasMessageContaining("no churners");
    assertThat(read.value()).isEqualTo(100);
  }

  @Test
  void aFitWhoseCoefficientsAreAllZeroIsNeverChosen() throws NothingToLearnException {
    // Flagging everyone has perfect recall, so the flat fit would win.
    Model model =
        CUSTOMERS.train(
            "holdout: 0.3, metric: recall, models: [{family: logistic_regression,"
                + " grid: {elastic_net: 1, reg_param: [10, 0.01], max_iter: 10}}]");

    assertThat(model.card().candidates())
        .extracting(ModelCard.Entry::flat)
        .containsExactly(true, false);
    assertThat(model.card().chosen().settings()).containsEntry("reg_param", "0.01");
  }

  @Test
  void withOnlySuchFitsNothingGoesLive(@TempDir Path folder) {
    StringBuilder file = new StringBuilder("id,calls,left\n");
    for (int i = 0; i < 100; i++) {
      file.append("c%s,%s,%s\n".formatted(i, i % 7, i % 7 + i % 5 > 6));
    }
    TestPipeline pipeline =
        new TestPipeline(
            folder,
            """
            sources: {s: {path: s.csv, id: id}}
            churn: {label: left}
            train:
              holdout: 0.3
              models: [{family: logistic_regression, grid: {elastic_net: 1, reg_param: 10}}]
            """);

    String said = pipeline.write("s.csv", file.toString()).run(TestPipeline.ALL, "2025-03-01");

    assertThat(said).contains("every coefficient is zero", "nothing is scored");
  }

  @Test
  void aModelOfPureNoiseComesWithAWarning() throws NothingToLearnException {
    Model model =
        CUSTOMERS.with(Columns.LABEL, "cast(pmod(hash(entity_id), 2) as double)").train(QUICK);

    assertThat(model.card().warnings())
        .containsExactly("On validation rows the model is not clearly better than chance.");
  }

  @Test
  void aGammaModelRefusesZeroAmounts() {
    Simulated claims = Simulated.claims(200, 1).with(Columns.LABEL, "if(complaints = 0, 0, LABEL)");

    assertThatThrownBy(() -> claims.train("models: [{family: glm, grid: {variance_power: 2}}]"))
        .isInstanceOf(DataException.class)
        .hasMessageContaining("Some amounts are zero");
  }
}
