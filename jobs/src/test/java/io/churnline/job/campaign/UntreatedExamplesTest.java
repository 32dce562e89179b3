package io.churnline.job.campaign;

import static io.churnline.testing.March.march;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.model.data.ExampleTable;
import io.churnline.pipeline.columns.Columns;
import io.churnline.testing.StampedLake;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** With a horizon of 3 days, the label of March 10 covers March 11 to 13. */
class UntreatedExamplesTest {
  private static final List<LocalDate> DATE = List.of(march(10));

  private static UntreatedExamples leftAlone;
  private static Dataset<Row> rows;

  /** Each customer is named after their one pick, and all are in the cohort of March 10. */
  @BeforeAll
  static void pick(@TempDir Path folder) {
    TestPipeline pipeline = new TestPipeline(folder, StampedLake.YAML);
    Dataset<Row> picks =
        pipeline
            .spark()
            .sql(
                """
        select concat(g, ' ', d) entity_id, make_date(2025, 3, d) as_of_date, g `group`, 0.25d control_share
        from values (7), (8), (10), (12), (13) days(d), values ('contact'), ('control') groups(g)
        """);
    Change<Stamps.Picked> change = pipeline.lake().contacts().snapshot().change("TEST");
    change.write(picks.coalesce(1));
    IntStream.rangeClosed(7, 13)
        .forEach(
            day ->
                change.put(
                    march(day).toString(),
                    new Stamps.Picked("model", 0.25, null, null, null, null, null)));
    change.commit();
    leftAlone = new UntreatedExamples(pipeline.view());
    rows = picks.select(col(Columns.ENTITY_ID), lit(march(10)).as(Columns.AS_OF_DATE));
  }

  private static Map<String, Long> copies(Dataset<Row> kept) {
    return kept.collectAsList().stream()
        .collect(Collectors.groupingBy(row -> row.getString(0), Collectors.counting()));
  }

  @Test
  void inTrainingTheControlsOfTheHorizonStandForTheContacted() {
    assertThat(copies(leftAlone.toLearnFrom(rows, DATE)))
        .isEqualTo(
            Map.of(
                "contact 7",
                1L,
                "control 7",
                1L,
                "control 8",
                1L,
                "control 10",
                4L,
                "control 12",
                4L,
                "contact 13",
                1L,
                "control 13",
                1L));
  }

  @Test
  void inTrainingThoseOfTheHorizonBeforeHaveAWeightInstead() {
    assertThat(leftAlone.toLearnFrom(rows, DATE).collectAsList())
        .filteredOn(row -> row.<Double>getAs(ExampleTable.WEIGHT) != 1)
        .map(row -> row.getString(0) + " weighs " + row.getAs(ExampleTable.WEIGHT))
        .containsExactly("control 8 weighs 4.0");
  }

  @Test
  void inMonitoringTheyAreCopiedToo() {
    assertThat(copies(leftAlone.toJudgeBy(rows, DATE)))
        .containsEntry("control 8", 4L)
        .doesNotContainKey("contact 8");
  }
}
