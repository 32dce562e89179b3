package io.churnline.connector.database;

import static io.churnline.testing.March.march;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.connector.spi.ListHead;
import io.churnline.connector.spi.Sink;
import io.churnline.pipeline.spec.Database;
import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.pipeline.spec.Password;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class JdbcSinkTest {
  private static final String HOSTILE = "x\"'; drop table `list` --\\";

  private static Sink sink(TestDatabase database) {
    return new JdbcSink(
        new Database(
            new JdbcUrl(database.url()), TestDatabase.USER, Password.of(TestDatabase.PASSWORD)),
        "list");
  }

  private static Dataset<Row> list(String... ids) {
    return TestSpark.session()
        .createDataFrame(
            IntStream.range(0, ids.length)
                .mapToObj(i -> RowFactory.create(ids[i], march(1), i + 1L))
                .toList(),
            StructType.fromDDL("entity_id string, as_of_date date, rank long"));
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aViewOutlivesANewListWithANewColumn(Engine engine) throws IOException {
    TestDatabase database = new TestDatabase(engine);
    sink(database).replace(list("old"));
    database.execute("CREATE VIEW calls AS SELECT entity_id, as_of_date FROM list");

    sink(database).replace(list(HOSTILE).withColumn("group", lit(0.25)));

    assertThat(database.rows("SELECT * FROM calls")).containsExactly(HOSTILE + " 2025-03-01");
    assertThat(database.rows("SELECT \"group\" FROM list")).containsExactly("0.25");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void untilTheCommitAReaderHasTheOldListAndAFailureLeavesIt(Engine engine) throws IOException {
    TestDatabase database = new TestDatabase(engine);
    sink(database).replace(list("old"));
    Sink.LastCheck readAndFail =
        written -> {
          throw new IllegalStateException(database.rows("SELECT entity_id FROM list").toString());
        };

    assertThatThrownBy(() -> sink(database).replace(list("new"), readAndFail)).hasMessage("[old]");
    assertThat(database.rows("SELECT entity_id FROM list")).containsExactly("old");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aFirstListThatFailsLeavesNoTable(Engine engine) throws IOException {
    TestDatabase database = new TestDatabase(engine);

    assertThatThrownBy(
            () ->
                sink(database)
                    .replace(
                        list("new"),
                        written -> {
                          throw new IllegalStateException("late");
                        }))
        .hasMessage("late");
    assertThat(sink(database).head()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aTableThatIsNoListIsLeftAlone(Engine engine) {
    TestDatabase database =
        new TestDatabase(engine)
            .execute("CREATE TABLE list (total INT)", "INSERT INTO list VALUES (5)");

    assertThatThrownBy(() -> sink(database).replace(list("new")))
        .hasMessageContaining("is no list of Churnline's");
    assertThat(database.rows("SELECT total FROM list")).containsExactly("5");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aNewTableHasAKey(Engine engine) throws IOException, SQLException {
    TestDatabase database = new TestDatabase(engine);
    sink(database).replace(list("twice", "twice"));

    try (Connection connection = database.connect();
        ResultSet key =
            connection.getMetaData().getPrimaryKeys(connection.getCatalog(), null, "list")) {
      assertThat(key.next()).isTrue();
      assertThat(key.getString("COLUMN_NAME")).isEqualTo("rank");
    }
  }

  @Test
  void aTableWithoutAKeyIsStillReplacedOnceItIsReplicated() throws IOException {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                "CREATE TABLE list (entity_id TEXT, as_of_date DATE, rank BIGINT)",
                "INSERT INTO list VALUES ('old', '2025-02-28', 1)",
                "CREATE PUBLICATION changes FOR TABLE list");

    sink(database).replace(list("new"));

    assertThat(database.rows("SELECT entity_id FROM list")).containsExactly("new");
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void theLastCheckSeesTheHeadThatTheTableWillHave(Engine engine) throws IOException {
    Sink sink = sink(new TestDatabase(engine));
    for (double prediction : List.of(0.1 + 0.2, 1e-7)) {
      List<ListHead> seen = new ArrayList<>();

      sink.replace(
          list("a", "b").withColumn("prediction", lit(prediction)), head -> seen.add(head.get()));

      assertThat(seen).containsExactly(sink.head().orElseThrow());
      assertThat(seen.get(0).date()).isEqualTo(march(1));
    }
    assertThat(List.of("a", "b", "c"))
        .filteredOn(id -> Uncheck.get(() -> sink.holdsAny(id::equals)))
        .containsExactly("a", "b");
  }

  @Test
  @EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
  void aTableWithoutTransactionsIsRefused() {
    TestDatabase database =
        new TestDatabase(Engine.MARIADB)
            .execute("CREATE TABLE list (entity_id TEXT, as_of_date DATE) ENGINE=MyISAM");

    assertThatThrownBy(() -> sink(database).replace(list("new")))
        .hasMessageContaining("ENGINE=InnoDB");
  }
}
