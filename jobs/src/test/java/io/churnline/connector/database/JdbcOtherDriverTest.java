package io.churnline.connector.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Sink;
import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** H2 stands for a database of which Churnline knows nothing but its driver. */
@EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
class JdbcOtherDriverTest {
  private final String url = "jdbc:h2:mem:" + UUID.randomUUID();

  private Pipeline pipeline() {
    String yaml =
        """
        name: p
        churn: {horizon: 3}
        sources: {s: {url: "%1$s", table: orders, id: customer, time: placed, changed: placed}}
        publish: [{url: "%1$s", table: list}]
        """
            .formatted(url);
    return new PipelineFile("p.yaml", yaml, Map.of()).pipeline();
  }

  @Test
  void itsChangedRowsAreRead() throws SQLException {
    try (Connection database = DriverManager.getConnection(url)) {
      TestDatabase.execute(
          database,
          "CREATE TABLE orders (customer INT PRIMARY KEY, placed TIMESTAMP WITH TIME ZONE, total DECIMAL(5, 2), sizes INT ARRAY)",
          "INSERT INTO orders VALUES (1, '2025-03-01 10:00:00Z', 1, NULL), (2, '2025-03-03 10:00:00+02', 2.5, ARRAY[4])");
      long since = Watermark.micros(Instant.parse("2025-03-02T12:00:00Z"));

      try (TableRead table = new JdbcSource(pipeline().source("s")).read()) {
        assertThat(table.key()).containsExactly("CUSTOMER");
        assertThat(table.keyIsEnforced()).as("as on a warehouse, it may be a hint").isFalse();
        assertThat(table.rows(TestSpark.session(), since).collectAsList())
            .extracting(row -> row.getString(0))
            .containsExactly(
                "{\"CUSTOMER\":2,\"PLACED\":\"2025-03-03T08:00:00.000000Z\",\"TOTAL\":2.50,\"SIZES\":[4]}");
      }
    }
  }

  @Test
  void aListIsMadeAndReplaced() throws SQLException, IOException {
    try (Connection database = DriverManager.getConnection(url)) {
      Sink sink = Connectors.sink(pipeline().publish().get(0), ZoneOffset.UTC, null);
      for (int rows : List.of(3, 2)) {
        sink.replace(
            TestSpark.session()
                .range(rows)
                .selectExpr(
                    "string(id) AS entity_id",
                    "id + 1 AS rank",
                    "DATE '2025-03-01' AS as_of_date"));
      }

      TestDatabase.execute(database, "SELECT entity_id, as_of_date FROM list");
      assertThat(sink.head().orElseThrow().size()).isEqualTo(2);
    }
  }
}
