package io.churnline.job.features.plan;

import static io.churnline.testing.TestPipeline.TO_FEATURES;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.publish.ExportedTable;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class OverwrittenColumnsTest {
  private static final List<InferredRole> COLUMNS =
      List.of(
          new InferredRole("signed_up", InferredRole.Role.DATE, "1"),
          new InferredRole("last_login", InferredRole.Role.DATE, "1"),
          new InferredRole("status", InferredRole.Role.CATEGORY, null),
          new InferredRole("orders", InferredRole.Role.LEVEL, null),
          new InferredRole("country", InferredRole.Role.CATEGORY, null),
          new InferredRole("age", InferredRole.Role.LEVEL, null));

  /** Customers first seen on day 100, of whom the first few logged in later. */
  private static OverwrittenColumns found(int loggedInLater) {
    Random random = new Random(1);
    List<Row> rows =
        IntStream.range(0, 400)
            .mapToObj(
                i -> {
                  int days = i < loggedInLater ? random.nextInt(200) + 2 : 0;
                  return RowFactory.create(
                      100 - random.nextInt(90),
                      100 + days,
                      days > 150 ? "active" : "gone",
                      days * random.nextDouble(),
                      "c" + random.nextInt(20),
                      18.0 + random.nextInt(60),
                      100);
                })
            .toList();
    return OverwrittenColumns.in(rows, COLUMNS, "");
  }

  @Test
  void aDateAfterTheFirstActivityGoesWithTheColumnsThatFollowIt() {
    assertThat(found(400))
        .isEqualTo(new OverwrittenColumns("", List.of("last_login"), List.of("status", "orders")));
  }

  @Test
  void aStrayLaterDateSetsNoRule() {
    assertThat(found(2)).isEqualTo(new OverwrittenColumns("", List.of(), List.of()));
  }

  @Test
  void theLastActivityInAnUndatedTableGivesNoFeatureUnlessItIsCalledFixed(@TempDir Path folder) {
    String yaml =
        """
        sources:
          events: {path: events.csv, id: customer_id, time: date, missing_days: normal}
          clients: {path: clients.csv, id: customer_id%s}
        churn: {horizon: 21}
        features: {windows: all, aggregates: {visits: {count: "*"}}}
        """;
    TestPipeline pipeline =
        new TestPipeline(folder, yaml.formatted(""))
            .withExport("undated-last-activity/events.csv")
            .withExport("undated-last-activity/clients.csv");

    assertThat(pipeline.run(TO_FEATURES, "2024-04-29"))
        .contains("none is made from last_activity_date.");
    assertThat(pipeline.rows(ExportedTable.FEATURES).get(0))
        .containsOnlyKeys("entity_id", "as_of_date", "visits", "days_since_account_open_date");

    pipeline.define(yaml.formatted(", fixed: last_activity_date"));
    pipeline.run(TO_FEATURES, "2024-04-29");

    assertThat(pipeline.rows(ExportedTable.FEATURES).get(0))
        .containsKey("days_since_last_activity_date");
  }
}
