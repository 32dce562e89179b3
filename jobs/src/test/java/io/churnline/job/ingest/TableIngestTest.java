package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.Exit;
import io.churnline.job.Stage;
import io.churnline.lake.RawPart;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.run.upkeep.Erasure;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import io.churnline.testing.DatabaseServer;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.Relay;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class TableIngestTest {
  private static final String DAY = "2025-03-04";
  private static final List<Stage> INGEST = List.of(Stage.INGEST);

  @TempDir Path folder;
  private TestDatabase database;
  private TestPipeline pipeline;

  private void open(Engine engine, String keys) {
    database =
        new TestDatabase(engine)
            .execute(
                "CREATE TABLE orders (ref VARCHAR(9), customer VARCHAR(9), at TIMESTAMP, total INT, updated_at TIMESTAMP NULL)",
                """
                INSERT INTO orders VALUES ('a', 'ann', '2025-03-01 10:00', 1, '2025-03-01 10:00'),
                  ('b', 'bob', '2025-03-02 10:00', 2, '2025-03-02 10:00'),
                  ('c', 'cat', '2025-03-04 10:00', 3, '2025-03-04 10:00')""");
    pipeline = new TestPipeline(folder, yaml(database.keys() + keys));
  }

  private static String yaml(String keys) {
    return "churn: {horizon: 3}\nsources: {orders: {table: orders, id: customer, time: at, "
        + keys
        + "}}";
  }

  /** Each record's unit, customer and total. */
  private List<String> raw() {
    Snapshot<Stamps.RawFile> raw = pipeline.lake().raw("orders").snapshot();
    List<String> records = new ArrayList<>();
    raw.stamps()
        .forEach(
            (id, unit) ->
                RawPart.of(raw, id)
                    .forEach(
                        part ->
                            part.forEach(
                                Storage.configuration(),
                                row -> {
                                  JsonNode record = Json.read(row.text(), JsonNode.class);
                                  records.add(
                                      unit.name()
                                          + " "
                                          + record.get("customer").asText()
                                          + " "
                                          + record.get("total"));
                                })));
    return records.stream().sorted().toList();
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aWholeReadWritesOnlyTheDaysThatDiffer(Engine engine) {
    open(engine, "");
    pipeline.run(INGEST, DAY);
    database.execute(
        "DELETE FROM orders WHERE ref = 'b'", "UPDATE orders SET total = 9 WHERE ref = 'c'");

    assertThat(pipeline.run(INGEST, DAY))
        .isEqualTo(
            "ingest: 2 rows read from orders; 1 day new or changed, 1 gone.\ningest: dropped 1 row that the table no longer has.");
    assertThat(raw()).containsExactly("2025-03-01 ann 1", "2025-03-04 cat 9");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aChangedRowReplacesItsEarlierVersionAndALateCommitIsFound(Engine engine)
      throws SQLException {
    open(engine, ", key: ref, changed: updated_at");
    try (Connection late = database.connect()) {
      late.setAutoCommit(false);
      TestDatabase.execute(
          late,
          "INSERT INTO orders VALUES ('d', 'dan', '2025-03-04 09:00', 4, '2025-03-04 09:00')");
      pipeline.run(INGEST, DAY);
      late.commit();
    }
    database.execute(
        "UPDATE orders SET at = '2025-03-02 11:00', total = 5, updated_at = '2025-03-05 08:00' WHERE ref = 'a'");

    assertThat(pipeline.run(INGEST, DAY)).startsWith("ingest: 3 recent rows read");
    assertThat(raw())
        .containsExactly(
            "2025-03-02 ann 5", "2025-03-02 bob 2", "2025-03-04 cat 3", "2025-03-04 dan 4");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aSecondReadCommitsNothingEvenAfterAnErasure(Engine engine) {
    for (String keys : List.of("", ", key: ref, changed: updated_at", ", changed: updated_at")) {
      open(engine, keys);
      pipeline.withLake(folder.resolve("lake" + keys.length()).toString());
      database.execute("INSERT INTO orders VALUES ('d', 'dan', '2025-03-04 09:00', 4, NULL)");
      pipeline.run(INGEST, DAY);
      new Erasure(
              pipeline.pipeline(),
              pipeline.lake(),
              new RecordingConsole(),
              pipeline::spark,
              List.of("cat"))
          .run();
      long version = pipeline.lake().raw("orders").snapshot().version();

      assertThat(pipeline.run(INGEST, DAY)).contains("nothing new");
      assertThat(pipeline.lake().raw("orders").snapshot().version()).isEqualTo(version);
      assertThat(raw()).containsExactly("2025-03-01 ann 1", "2025-03-02 bob 2", "2025-03-04 dan 4");
    }
  }

  @Test
  void aKeyThatRepeatsIsRefused() {
    open(Engine.POSTGRESQL, ", key: ref, changed: updated_at");
    database.execute("UPDATE orders SET ref = 'a'");

    assertThatThrownBy(() -> pipeline.run(INGEST, DAY))
        .hasMessageContaining("sources.orders.key: must tell rows apart");
  }

  @Test
  void aRebuildNeedsNoDatabase() throws IOException {
    open(Engine.POSTGRESQL, "");
    database.execute("ALTER TABLE orders ADD deleted_at DATE");
    pipeline.run(INGEST, DAY);
    pipeline.define(
        yaml(
            "url: '"
                + database.url(DatabaseServer.freePort())
                + "', filter: total > 1 AND deleted_at IS NULL"));

    assertThat(pipeline.run(List.of(Stage.CLEAN), DAY)).contains("3 raw = 2 clean + 1 rejects");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aConnectionLostHalfwayCommitsNothing(Engine engine) throws IOException {
    open(engine, "");
    pipeline.run(INGEST, DAY);
    List<String> before = raw();
    database.execute(
        "INSERT INTO orders SELECT n, n, '2025-03-03 10:00', n, NULL FROM "
            + database.either(
                "generate_series(1, 100000) n", "(SELECT seq n FROM seq_1_to_100000) s"));

    try (Relay relay = new Relay(database.port())) {
      relay.cutAfter(2_000_000);
      pipeline.define(yaml(database.keys().replace(database.url(), database.url(relay.port()))));
      Exit exit = Exit.of(() -> pipeline.run(INGEST, DAY));

      assertThat(exit.code() + " " + exit.message()).startsWith("1 error: Cannot read orders");
    }
    assertThat(raw()).isEqualTo(before);
  }

  @Test
  void aBillingTableGivesTheLabelsOfItsLatestRows() {
    database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                "CREATE TABLE billing (sub TEXT, customer TEXT, began DATE, ended DATE, updated_at TIMESTAMPTZ)",
                """
                INSERT INTO billing VALUES ('a', 'ann', '2025-01-01', NULL, '2025-01-01'),
                  ('b', 'bob', '2025-01-01', NULL, '2025-01-01'), ('c', 'cat', '2025-02-20', NULL, '2025-02-20')""");
    pipeline =
        new TestPipeline(
            folder,
            """
            churn: {subscription: billing, horizon: 30}
            sources:
              billing: {%s, table: billing, kind: periods, id: customer, key: sub, start: began, end: ended,
                        changed: updated_at, through: 2025-06-01}
            """
                .formatted(database.keys()));
    pipeline.run(INGEST, DAY);
    database.execute(
        "UPDATE billing SET ended = '2025-03-20', updated_at = '2025-03-20' WHERE sub = 'b'");

    // The label of March 4 is mature 30 days and the grace later.
    pipeline.run(TestPipeline.TO_FEATURES, "2025-04-10");

    assertThat(pipeline.labels(DAY)).isEqualTo(Map.of("ann", 0.0, "bob", 1.0, "cat", 0.0));
  }

  @Test
  void aTableOfSparksCatalogIsReadByItsChangesToo() {
    pipeline =
        new TestPipeline(
            folder,
            yaml("key: ref, changed: updated_at")
                .replace("table: orders", "table: Catalog_Orders"));
    String view =
        """
        CREATE OR REPLACE TEMP VIEW catalog_orders AS SELECT ref, customer, timestamp(day) AS `at`, total,
          to_timestamp_ntz(day) AS updated_at
        FROM VALUES (1, 'ann', '2025-03-01', 1), (2, 'bob', '%s', %s) t(ref, customer, day, total)""";
    pipeline.spark().sql(view.formatted("2025-03-03", 2));
    pipeline.run(INGEST, DAY);
    pipeline.spark().sql(view.formatted("2025-03-04", 5));

    assertThat(pipeline.run(INGEST, DAY)).startsWith("ingest: 1 recent row read");
    assertThat(raw()).containsExactly("2025-03-01 ann 1", "2025-03-04 bob 5");
  }
}
