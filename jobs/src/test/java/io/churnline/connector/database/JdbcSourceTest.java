package io.churnline.connector.database;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchException;

import io.churnline.cli.Exit;
import io.churnline.connector.spi.Due;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.TableSource;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.spec.Database;
import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.pipeline.spec.Password;
import io.churnline.pipeline.time.Dates;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.testing.DatabaseServer;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Against real servers, without Spark. */
@Tag("slow")
class JdbcSourceTest {
  private static TableSource source(String keys) {
    String yaml = "name: p\nchurn: {horizon: 3}\nsources: {s: {" + keys + "}}";
    return new JdbcSource(new PipelineFile("p.yaml", yaml, Map.of()).pipeline().source("s"));
  }

  private static List<String> records(TableSource source) {
    InputFile table = source.list().get(0);
    List<String> records = new ArrayList<>();
    try (RecordStream stream = source.open(table, source.layout(table))) {
      stream.forEachRemaining(record -> records.add(record.text()));
    }
    return records;
  }

  private static TestDatabase withOrders(Engine engine) {
    return new TestDatabase(engine)
        .execute(
            "CREATE TABLE orders (customer INT, at TIMESTAMP)",
            "INSERT INTO orders VALUES (1, '2025-03-01 10:00')");
  }

  @Test
  void postgresValuesComeThroughAsTheyAre() {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                """
                CREATE TABLE t AS SELECT '0b1e5c1e-0000-4000-8000-000000000001'::uuid id,
                  '2025-03-01 23:30:00.25-05'::timestamptz at, '2025-03-30 02:30'::timestamp wall,
                  'infinity'::date never, 12345678901234567890.123456789 exact, 1e21::float8 big,
                  0.1::real small, 'NaN'::numeric nan, 5.25::money paid, true yes, '{"a": {"b": 1}}'::jsonb doc,
                  ARRAY['x', NULL] tags, '\\x00ff'::bytea raw, NULL::int nothing""");

    assertThat(records(source(database.keys() + ", table: t, id: id, time: at")))
        .containsExactly(
            """
            {"id":"0b1e5c1e-0000-4000-8000-000000000001","at":"2025-03-02T04:30:00.25Z",\
            "wall":"2025-03-30T02:30:00","never":null,"exact":12345678901234567890.123456789,\
            "big":1000000000000000000000,"small":0.1,"nan":"NaN","paid":5.25,"yes":true,\
            "doc":{"a": {"b": 1}},"tags":["x",null],"raw":"00ff","nothing":null}""");
  }

  @Test
  @EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
  void mariaDbValuesComeThroughAsTheyAreUnderAMySqlUrl() {
    TestDatabase database =
        new TestDatabase(Engine.MARIADB)
            .execute(
                """
                CREATE TABLE t (id UUID, at TIMESTAMP(2), wall DATETIME, zero DATETIME, never DATE,
                  exact DECIMAL(30, 9), big BIGINT UNSIGNED, level TINYINT(1), flag BIT(1), born YEAR,
                  doc JSON, raw VARBINARY(2), size ENUM('s', 'm'), note TEXT)""",
                """
                INSERT INTO t VALUES ('0b1e5c1e-0000-4000-8000-000000000001', '2025-03-02 04:30:00.25',
                  '2025-03-30 02:30', 0, 0, 12345678901234567890.123456789, 18446744073709551615, 3, 1,
                  1990, '{"a": 1}', x'00ff', 'm', 'é😀')""");

    assertThat(
            records(
                source(
                    database.keys().replace("mariadb", "mysql") + ", table: t, id: id, time: at")))
        .containsExactly(
            """
            {"id":"0b1e5c1e-0000-4000-8000-000000000001","at":"2025-03-02T04:30:00.25Z",\
            "wall":"2025-03-30T02:30:00","zero":null,"never":null,"exact":12345678901234567890.123456789,\
            "big":18446744073709551615,"level":3,"flag":1,"born":1990,"doc":{"a": 1},"raw":"00ff",\
            "size":"m","note":"é😀"}""");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void namesStayNames(Engine engine) {
    TestDatabase database =
        new TestDatabase(engine)
            .execute(
                "CREATE TABLE \"Page Views\" (\"x\"\"; drop table `t`?\" INT, \"order\" DATE)",
                "INSERT INTO \"Page Views\" VALUES (7, '2025-03-01')");

    assertThat(
            records(
                source(
                    database.keys()
                        + ", table: '\"Page Views\"', id: 'x\"; drop table `t`?', time: order")))
        .containsExactly("{\"x\\\"; drop table `t`?\":7,\"order\":\"2025-03-01\"}");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aQueryStandsForATable(Engine engine) {
    String query =
        ", query: 'SELECT customer + 1 AS c, CAST(at AS DATE) AS d FROM orders;', id: c, time: d";

    assertThat(records(source(withOrders(engine).keys() + query)))
        .containsExactly("{\"c\":2,\"d\":\"2025-03-01\"}");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aWrongSettingIsNamedWithoutThePassword(Engine engine) throws IOException {
    TestDatabase database = withOrders(engine);
    String keys = database.keys() + ", table: orders, id: customer, time: at";
    Map<String, String> faults =
        Map.of(
            keys.replace(TestDatabase.PASSWORD, TestDatabase.PASSWORD + "x"),
                "2 error: Cannot connect .*password.*",
            keys.replace("/shop", "/nothing"), "2 error: Cannot connect .*nothing.*",
            keys.replace("orders", "ordres"), "2 .*Did you mean 'orders'.*",
            keys.replace("customer", "custmer"),
                "2 .*no column 'custmer' in orders. Did you mean 'customer'.*",
            keys.replace("jdbc:", "jdbc:un"), "2 error: No JDBC driver .*",
            keys.replace(
                    database.url(),
                    database.url(DatabaseServer.freePort()) + "?password=" + TestDatabase.PASSWORD),
                "1 error: Cannot connect .*refused.*");

    faults.forEach(
        (wrong, fault) -> {
          Exit exit = Exit.of(() -> source(wrong).read());
          assertThat(exit.code() + " " + exit.message().strip())
              .matches(fault)
              .doesNotContain(TestDatabase.PASSWORD);
        });
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void theSensorWaitsForARowOfTheDay(Engine engine) {
    TableSource orders =
        source(withOrders(engine).keys() + ", table: orders, id: customer, time: at");
    Instant later = Instant.parse("2025-03-04T00:00:00Z");

    assertThat(orders.awaited(Dates.of(march(1)), ZoneOffset.UTC, Due.EVERY_DAY, later)).isEmpty();
    assertThat(orders.awaited(Dates.of(march(2)), ZoneOffset.UTC, Due.EVERY_DAY, later))
        .hasValue("has no row of 2025-03-02 or later in orders");
    assertThat(orders.awaited(Dates.of(march(2)), ZoneOffset.UTC, Due.UNLESS_QUIET, later))
        .isEmpty();
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void anOpenWriterIsSeen(Engine engine) throws SQLException {
    TestDatabase database = withOrders(engine);
    database.showTransactions(true);
    try (Connection writer = database.connect()) {
      writer.setAutoCommit(false);
      TestDatabase.execute(writer, "INSERT INTO orders VALUES (2, now())");

      Watermark.OpenTransactions open =
          source(database.keys() + ", table: orders, id: customer, time: at, changed: at")
              .read()
              .watermark()
              .orElseThrow()
              .open();

      assertThat(open.longestWrite()).isBetween(Duration.ZERO, Duration.ofHours(1));
    } finally {
      database.showTransactions(false);
    }
  }

  @Test
  void aPartitionThatIsBeingReloadedIsWaitedFor() throws Exception {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                "CREATE TABLE t (c INT, at DATE) PARTITION BY LIST (c)",
                "CREATE TABLE one PARTITION OF t FOR VALUES IN (1)",
                "CREATE TABLE two PARTITION OF t FOR VALUES IN (2)",
                "INSERT INTO t VALUES (1, '2025-03-01'), (2, '2025-03-02')");
    try (Connection loader = database.connect()) {
      loader.setAutoCommit(false);
      TestDatabase.execute(loader, "TRUNCATE two", "INSERT INTO two VALUES (2, '2025-03-02')");
      CompletableFuture<List<String>> read =
          CompletableFuture.supplyAsync(
              () -> records(source(database.keys() + ", table: t, id: c, time: at")));
      while (!read.isDone()
          && database.rows("SELECT 1 FROM pg_locks WHERE NOT granted").isEmpty()) {
        Thread.sleep(10);
      }
      loader.commit();

      assertThat(read.get()).hasSize(2);
    }
  }

  @Test
  @EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
  void anInvisiblePrimaryKeyIsReadUnderMySqlsOwnTlsMode() {
    TestDatabase database =
        new TestDatabase(Engine.MARIADB)
            .execute(
                "CREATE TABLE t (my_row_id BIGINT INVISIBLE AUTO_INCREMENT PRIMARY KEY, c INT, at DATE)",
                "INSERT INTO t VALUES (7, '2025-03-01')");
    String keys = database.keys().replace(database.url(), database.url() + "?sslMode=PREFERRED");

    assertThat(records(source(keys + ", table: t, id: c, time: at")))
        .containsExactly("{\"c\":7,\"at\":\"2025-03-01\",\"my_row_id\":1}");
  }

  @Test
  @EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
  void aMySqlReplicaKnowsOfNoOpenTransaction() {
    TestDatabase database = withOrders(Engine.MARIADB);
    TableSource orders =
        source(database.keys() + ", table: orders, id: customer, time: at, changed: at");
    database.showTransactions(true);
    try {
      assertThat(orders.read().watermark().orElseThrow().open().known()).isTrue();
      database.asAdmin("SET GLOBAL read_only = 1");
      assertThat(orders.read().watermark().orElseThrow().open().known()).isFalse();
    } finally {
      database.asAdmin("SET GLOBAL read_only = 0");
      database.showTransactions(false);
    }
  }

  @Test
  void aTaskThatReachesAServerWithoutTheSnapshotHasTheTableReadByOneConnection() {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                "CREATE TABLE wide (n INT, at DATE, pad TEXT) WITH (fillfactor = 10)",
                "INSERT INTO wide SELECT n, now(), repeat('x', 500) FROM generate_series(1, 9000) n");
    try (TableRead table = source(database.keys() + ", table: wide, id: n, time: at").read()) {
      Dataset<Row> shared = table.rows(TestSpark.session(), null);
      // To a task, a snapshot that has ended is one that its server never had.
      database.execute(
          "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()");

      assertThat(table.recoversFrom(catchException(shared::count))).isTrue();
      assertThat(table.rows(TestSpark.session(), null).count()).isEqualTo(9000);
    }
  }

  @Test
  void tasksThatShareALargeTableSeeOneMomentOfIt() throws SQLException {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                // Nearly empty pages make it large, and leave it quick to fill.
                "CREATE TABLE wide (n INT, pad TEXT) WITH (fillfactor = 10)",
                "INSERT INTO wide SELECT n, repeat('x', 500) FROM generate_series(1, 13000) n");
    Database login =
        new Database(
            new JdbcUrl(database.url()), TestDatabase.USER, Password.of(TestDatabase.PASSWORD));
    List<TableColumn> columns = List.of(new TableColumn("n", "int4", TableColumn.Kind.WHOLE));
    TableShape shape = new TableShape("wide", columns, List.of(), false, null, null);
    List<String> read = new ArrayList<>();

    try (Session holder = Session.open(login)) {
      holder.dialect.beginRead(holder, null);
      Dialect.Shares shares = holder.dialect.share(holder, "\"wide\"").orElseThrow();
      database.execute("UPDATE wide SET n = -n WHERE n % 100 = 0", "DELETE FROM wide WHERE n = 7");
      for (String part : shares.conditions()) {
        try (RecordStream rows =
            new RecordStream(
                shape.layout(),
                new JsonRows(
                    login, shape, shares.snapshot(), "SELECT n FROM wide WHERE " + part))) {
          rows.forEachRemaining(row -> read.add(row.text()));
        }
      }
      assertThat(shares.conditions()).hasSize(3);
    }

    assertThat(read)
        .isEqualTo(IntStream.rangeClosed(1, 13_000).mapToObj(n -> "{\"n\":" + n + "}").toList());
  }
}
