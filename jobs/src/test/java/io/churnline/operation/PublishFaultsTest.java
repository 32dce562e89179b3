package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Sink;
import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.pipeline.spec.Password;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.support.DatabaseException;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A dashboard polls a view of the published table while lists are replaced and things break. */
@Tag("slow")
@EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
class PublishFaultsTest {
  private static final int REPLACEMENTS = 50;
  private static final int ROWS = 12_000;

  @TempDir Path folder;
  private final AtomicBoolean done = new AtomicBoolean();
  private final AtomicLong polls = new AtomicLong();

  /** Takes the URL, and hangs with every row of list 99 written but not committed. */
  public static final class Publisher {
    private Publisher() {}

    public static void main(String[] arguments) throws IOException {
      sink(arguments[0], System.getenv("PASSWORD"))
          .replace(
              list(99),
              written -> {
                System.out.println("written");
                new CompletableFuture<>().join();
              });
    }
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aReaderSeesOnlyWholeLists(Engine engine) throws Exception {
    TestDatabase database = new TestDatabase(engine);
    Sink sink = sink(database.url(), TestDatabase.PASSWORD);
    sink.replace(list(0));
    database.execute("CREATE VIEW calls AS SELECT entity_id, prediction FROM list");
    CompletableFuture<Set<String>> seen =
        CompletableFuture.supplyAsync(() -> poll(database), work -> new Thread(work).start());

    try {
      for (int number = 1; number <= REPLACEMENTS; number++) {
        sink.replace(list(number));
        if (number == 20) {
          try (ProductProcess killed =
              new ProductProcess(
                  folder,
                  Map.of("PASSWORD", TestDatabase.PASSWORD),
                  Publisher.class,
                  List.of(database.url()))) {
            killed.await(() -> killed.printed().contains("written"));
          }
        } else if (number == 40) {
          assertThatThrownBy(
                  () -> sink.replace(list(99), written -> Uncheck.run(database::crashAndRestart)))
              .isInstanceOf(DatabaseException.class);
          assertThat(database.rows("SELECT count(*), min(prediction), max(prediction) FROM calls"))
              .containsExactly(whole(40));
        }
      }
    } finally {
      done.set(true);
    }

    System.out.println(engine + ": " + polls + " polls saw " + seen.get().size() + " lists");
    assertThat(seen.get())
        .hasSizeGreaterThan(REPLACEMENTS / 2)
        .isSubsetOf(
            IntStream.rangeClosed(0, REPLACEMENTS).mapToObj(PublishFaultsTest::whole).toList());
  }

  private Set<String> poll(TestDatabase database) {
    Set<String> seen = new HashSet<>();
    while (!done.get()) {
      try (Connection connection = database.connect();
          Statement statement = connection.createStatement()) {
        while (!done.get()) {
          try (ResultSet row =
              statement.executeQuery(
                  "SELECT count(*), min(prediction), max(prediction) FROM calls")) {
            row.next();
            seen.add(row.getLong(1) + " " + row.getInt(2) + " " + row.getInt(3));
            polls.incrementAndGet();
          }
          LockSupport.parkNanos(20_000_000);
        }
      } catch (SQLException e) {
        // The server may be down or starting. Any other fault is the view's.
        if (!String.valueOf(e.getSQLState()).matches("(08|57).*")) {
          seen.add(e.toString());
        }
        LockSupport.parkNanos(50_000_000);
      }
    }
    return seen;
  }

  private static String whole(int number) {
    return (ROWS + number) + " " + number + " " + number;
  }

  private static Dataset<Row> list(int number) {
    return TestSpark.session()
        .range(ROWS + number)
        .selectExpr(
            "string(id) AS entity_id",
            "id + 1 AS rank",
            "DATE '2025-03-01' AS as_of_date",
            "double(" + number + ") AS prediction");
  }

  private static Sink sink(String url, String password) {
    return Connectors.sink(
        new PublishSpec(
            new JdbcUrl(url), TestDatabase.USER, Password.of(password), "list", null, null, null),
        ZoneOffset.UTC,
        null);
  }
}
