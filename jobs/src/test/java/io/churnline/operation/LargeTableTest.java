package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Churnline;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Simulated orders, 30,000 a day, counted by the server as they are read. */
@Tag("slow")
@EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
class LargeTableTest {
  private static final int ROWS = Integer.getInteger("churnline.rows", 10_020_000);
  private static final int A_DAY = 30_000;
  private static final int CORRECTED = 100;
  // Ten million rows repay the optimising compiler. The heap stays at 1 GB, a third of the default.
  private static final Map<String, String> COMPILED =
      Map.of("_JAVA_OPTIONS", "-XX:TieredStopAtLevel=4");

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void allRowsLoadInASmallHeapAndTheNextDayFetchesItsChanges(Engine engine) throws Exception {
    TestDatabase database = new TestDatabase(engine);
    database.execute(
        "CREATE TABLE orders (id BIGINT PRIMARY KEY, customer INT, at %1$s, total DECIMAL(8, 2), channel VARCHAR(9), updated_at %1$s)"
            .formatted(database.either("timestamptz", "datetime")),
        insert(database, 0, ROWS),
        "CREATE INDEX by_change ON orders (updated_at)",
        database.either("ANALYZE orders", "ANALYZE TABLE orders"));
    database.showTransactions(true);
    TestPipeline pipeline = new TestPipeline(folder, "churn: {horizon: 30}\n" + sources(database));
    pipeline.write("p.yaml", "name: p\nchurn: {horizon: 30}\n" + sources(database));

    long first = rowsReadByIngest(database);
    database.execute(
        insert(database, ROWS, A_DAY),
        "UPDATE orders SET total = 0, updated_at = %s WHERE id < %s"
            .formatted(time(database, "" + (ROWS + A_DAY)), CORRECTED));
    long second = rowsReadByIngest(database);
    database.showTransactions(false);

    System.out.println(engine + " read " + first + " rows, and then " + second);
    // The look at the first rows counts too, and MariaDB sends as many as its socket takes.
    long slack = engine == Engine.POSTGRESQL ? 10_000 : 200_000;
    assertThat(first).isBetween((long) ROWS, ROWS + slack);
    assertThat(second).isBetween((long) A_DAY + CORRECTED, A_DAY + 5_000L);
    assertThat(pipeline.lake().raw("orders").snapshot().rows()).isEqualTo(ROWS + A_DAY);
  }

  private static String sources(TestDatabase database) {
    return "sources: {orders: {"
        + database.keys()
        + ", table: orders, id: customer, time: at, changed: updated_at}}\n";
  }

  private long rowsReadByIngest(TestDatabase database) throws Exception {
    long before = rowsRead(database);
    try (ProductProcess process =
        new ProductProcess(folder, COMPILED, Churnline.class, List.of("ingest", "p.yaml"))) {
      System.out.println(process.expectExit(0).replaceAll("(?s).*\\e\\[K", ""));
    }
    return rowsRead(database) - before;
  }

  private static long rowsRead(TestDatabase database) throws InterruptedException {
    // PostgreSQL adds a session's counts when the session ends.
    while (database.engine == Engine.POSTGRESQL
        && !database
            .rows(
                "SELECT 1 FROM pg_stat_activity WHERE usename = 'app' AND pid <> pg_backend_pid()")
            .isEmpty()) {
      Thread.sleep(50);
    }
    return Long.parseLong(
        database
            .rows(
                database.either(
                    "SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_user_tables WHERE relname = 'orders'",
                    "SELECT variable_value FROM information_schema.global_status WHERE variable_name = 'ROWS_READ'"))
            .get(0));
  }

  private static String insert(TestDatabase database, int from, int rows) {
    String numbers =
        database
            .either("generate_series(%s, %s) seq", "seq_%s_to_%s")
            .formatted(from, from + rows - 1);
    return "INSERT INTO orders SELECT seq, seq % 200003, @, seq % 9973 / 100.0, concat('shop', seq % 3), @ FROM "
            .replace("@", time(database, "seq"))
        + numbers;
  }

  private static String time(TestDatabase database, String row) {
    String seconds = row + " * " + 86_400.0 / A_DAY;
    return "TIMESTAMP '2024-01-01 00:00:00' + "
        + database.either(
            seconds + " * INTERVAL '1 second'", "INTERVAL floor(" + seconds + ") SECOND");
  }
}
