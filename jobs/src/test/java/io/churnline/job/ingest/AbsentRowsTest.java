package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.TestDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Through the command line, on a table with a simulated order an hour from March 1 to 6. */
@Tag("slow")
class AbsentRowsTest {
  private static final String DATE = " --date 2025-03-28";
  private static final String PURGE = "DELETE FROM orders WHERE at < '2025-03-04 06:00'";
  private static final String CUSTOMERS =
      "CREATE TABLE people AS SELECT n AS customer, n % 2 = 0 AS gone, now() - n * interval '1 day' AS updated FROM generate_series(1, 100) n";

  @TempDir Path folder;
  private final TestDatabase database = new TestDatabase(Engine.POSTGRESQL);
  private Shell shell;

  @BeforeEach
  void fill() {
    shell = new Shell(folder);
    database.execute(
        "CREATE TABLE orders (id bigint PRIMARY KEY, customer int, at timestamptz, total int, updated timestamptz)",
        orders(0, 143, 0));
    define("", "");
  }

  private static String orders(int from, int to, int hoursLater) {
    return """
        INSERT INTO orders SELECT n, 1 + n %% 8, at, n, at FROM generate_series(%s, %s) n,
          LATERAL (SELECT timestamptz '2025-03-01Z' + (n + %s) * interval '1 hour' AS at) t"""
        .formatted(from, to, hoursLater);
  }

  private void define(String keys, String more) {
    shell.define(
        "churn: {horizon: 3}\nsources:\n  orders: {%s, table: orders, id: customer, time: at%s}\n%s"
            .formatted(database.keys(), keys, more));
  }

  private String ingestAfter(String... statements) {
    database.execute(statements);
    return shell.expect(0, "ingest" + DATE);
  }

  private List<Map<String, String>> clean(String source) {
    shell.expect(0, "clean" + DATE);
    return shell.export("--table clean --source " + source);
  }

  private List<Map<String, String>> clean() {
    return clean("orders");
  }

  @Test
  void aBackdatedRowJoinsTheHistoryThatOnlyTheLakeHolds() {
    ingestAfter();
    ingestAfter(PURGE);
    ingestAfter("INSERT INTO orders VALUES (900, 3, '2025-03-01 02:00', -2, now())");
    ingestAfter(orders(144, 145, 0));

    assertThat(clean()).hasSize(147).anyMatch(row -> row.get("id").equals("900"));
  }

  @Test
  void otherSettingsLoseNoPurgedRow() {
    ingestAfter();
    database.execute(PURGE);
    define(", changed: updated", "timezone: Asia/Tokyo");
    ingestAfter();

    assertThat(clean()).hasSize(144);
  }

  @Test
  void aReadDuringAReloadStopsAndLosesNothing() {
    ingestAfter();
    database.execute("TRUNCATE orders", orders(0, 50, 0));

    assertThat(shell.expect(3, "ingest --force" + DATE))
        .contains("lost 93 of", "run again once it is whole", "2025-03-28 under quality.accept");
    assertThat(clean()).hasSize(144);
    assertThat(ingestAfter(orders(51, 143, 0))).contains("nothing new");
  }

  @Test
  void aFewDeletionsAreFollowedAndManyOnlyOnceAccepted() {
    ingestAfter();
    assertThat(ingestAfter(PURGE, "DELETE FROM orders WHERE id IN (121, 122)"))
        .contains("dropped 2 rows");
    database.execute("DELETE FROM orders WHERE id >= 123");
    shell.expect(3, "ingest" + DATE);
    define("", "quality: {accept: [2025-03-28]}");
    ingestAfter();

    assertThat(clean()).hasSize(121);
  }

  @Test
  void rowsThatWereArchivedStayAfterOneReadWithKeep() {
    ingestAfter();
    define(", removed_files: keep", "");
    ingestAfter("DELETE FROM orders WHERE customer > 3 AND id > 30");
    define("", "");
    ingestAfter(orders(144, 145, 0));

    assertThat(clean()).hasSize(146);
  }

  @Test
  void aPurgeOfOneKindOfRowIsKeptNightAfterNight() {
    ingestAfter();
    ingestAfter("DELETE FROM orders WHERE customer <= 3 AND at < '2025-03-02'");
    ingestAfter("DELETE FROM orders WHERE customer <= 3 AND at < '2025-03-03'");
    ingestAfter("DELETE FROM orders WHERE customer <= 6 AND at < '2025-03-06'");

    assertThat(clean()).hasSize(144);
  }

  @Test
  void aLoaderThatIsRefillingTheLastDaysStopsTheRead() {
    ingestAfter();
    database.execute("DELETE FROM orders WHERE customer > 6 AND at >= '2025-03-04'");

    assertThat(shell.expect(3, "ingest" + DATE)).contains("lost 18 of");
  }

  @Test
  void newRowsWithTheIdsOfPurgedOnesReplaceNone() {
    ingestAfter();
    ingestAfter(PURGE);
    ingestAfter(orders(0, 23, 144));

    assertThat(clean()).hasSize(168);
  }

  @Test
  void rowsThatAPurgeSparedAreUpdatedWithoutAKeyOrATimeOfDay() {
    ingestAfter(
        "ALTER TABLE orders DROP CONSTRAINT orders_pkey, ALTER at TYPE date",
        "UPDATE orders SET customer = id");
    ingestAfter(PURGE + " AND id % 10 > 0");
    ingestAfter("UPDATE orders SET total = -1 WHERE id % 10 = 0");

    assertThat(clean()).hasSize(144);
  }

  @Test
  void periodsThatHaveEndedOutliveAPurgeAndRunningOnesDoNot() {
    shell.define(
        "churn: {subscription: plans, horizon: 30}\nsources: {plans: {%s, table: plans, kind: periods, id: customer, start: began, end: ended}}"
            .formatted(database.keys()));
    ingestAfter(
        "CREATE TABLE plans AS SELECT n AS customer, date '2024-01-01' + n AS began, CASE WHEN n % 3 = 0 THEN date '2024-06-01' + n END AS ended FROM generate_series(1, 90) n");

    assertThat(ingestAfter("DELETE FROM plans WHERE ended IS NOT NULL OR customer = 1"))
        .contains("dropped 1 row");
    assertThat(clean("plans")).hasSize(89);
  }

  @Test
  void dropFollowsAPurge() {
    ingestAfter();
    ingestAfter(PURGE);
    define(", removed_files: drop", "");
    ingestAfter();

    assertThat(clean()).hasSize(66);
  }

  @Test
  void theLastRowsOfAReloadAreKeptUntilALaterDate() {
    ingestAfter();
    ingestAfter("TRUNCATE orders", orders(0, 140, 0));
    assertThat(clean()).hasSize(144);

    shell.expect(0, "ingest --date 2025-03-29");
    assertThat(clean()).hasSize(141);
  }

  @Test
  void columnsOfAnotherTypeDoubleAndMissNoRow() {
    define(", changed: updated", "");
    ingestAfter();
    ingestAfter(
        "ALTER TABLE orders ALTER id TYPE text",
        "UPDATE orders SET total = -1, updated = '2025-03-08' WHERE customer = 1");
    ingestAfter(
        "ALTER TABLE orders ALTER updated TYPE bigint USING extract(epoch FROM updated)",
        "INSERT INTO orders VALUES (900, 3, '2025-03-07 02:00', 2, 1741500000)");

    assertThat(clean())
        .hasSize(145)
        .filteredOn(row -> row.get("total").startsWith("-1"))
        .hasSize(18);
  }

  @Test
  void idsThatStartAgainAreNewRowsAlsoInAView() {
    database.execute("TRUNCATE orders", orders(0, 2099, -2000), "CREATE VIEW v AS TABLE orders");
    shell.define(
        "churn: {horizon: 3}\nsources: {orders: {%s, query: SELECT * FROM v, id: customer, time: at, key: id, changed: id}}"
            .formatted(database.keys()));
    ingestAfter();
    ingestAfter("TRUNCATE orders", orders(0, 49, 200));
    ingestAfter(orders(50, 59, 200));

    assertThat(clean()).hasSize(2160);
  }

  @Test
  void aCorrectedTimeMovesItsRow() {
    ingestAfter("UPDATE orders SET at = at - interval '10 months' WHERE id = 70");
    ingestAfter("UPDATE orders SET at = at + interval '10 months' WHERE id = 70");

    assertThat(clean()).hasSize(144);
  }

  @Test
  void aReloadThatNumbersItsRowsAnewDoublesAndLosesNone() {
    ingestAfter();
    ingestAfter("TRUNCATE orders", orders(0, 119, 48));

    assertThat(clean()).hasSize(168);
  }

  @Test
  void aUrlsOptionThatNamesAnotherSchemaBringsItsHistory() {
    define(", changed: updated", "");
    database.execute(
        "CREATE SCHEMA trial",
        "CREATE TABLE trial.orders (LIKE orders INCLUDING ALL)",
        "INSERT INTO trial.orders SELECT * FROM orders WHERE id > 100");
    String real = shell.read("p.yaml");
    shell.write("p.yaml", real.replace(database.url(), database.url() + "?currentSchema=trial"));
    ingestAfter();
    shell.write("p.yaml", real);
    ingestAfter();

    assertThat(clean()).hasSize(144);
  }

  @Test
  void aTableThatFollowsAFileLeavesItsOlderRecords() {
    shell
        .write(
            "orders.csv",
            "id,customer,at,total\n"
                + String.join(
                    "\n",
                    database.rows("SELECT concat_ws(',', id, customer, at, total) FROM orders")))
        .define(
            "churn: {horizon: 3}\nsources: {orders: {path: orders.csv, id: customer, time: at}}");
    ingestAfter(PURGE);
    define("", "");
    ingestAfter();

    assertThat(clean()).hasSize(144);
    assertThat(shell.export("--table rejects")).isEmpty();
  }

  @Test
  void deletedCustomersGoWithinAWeekAndAHalfLoadedTableStops() {
    shell.define(
        "churn: {label: gone}\nsources: {people: {%s, table: people, id: customer, key: customer, changed: updated}}"
            .formatted(database.keys()));
    ingestAfter(CUSTOMERS);
    database.execute("DELETE FROM people WHERE customer > 92");
    shell.expect(0, "ingest --date 2025-04-04");
    assertThat(clean("people")).hasSize(92);

    database.execute("DROP TABLE people", CUSTOMERS.replace("100", "60"));
    shell.expect(3, "ingest --date 2025-04-05");
  }

  @Test
  void aTableOfCustomersThatWasNotEmptiedMayLoseAFifthOfThem() {
    shell.define(
        "churn: {label: gone}\nsources: {people: {%s, table: people, id: customer, key: customer}}"
            .formatted(database.keys()));
    ingestAfter(CUSTOMERS);

    ingestAfter("DELETE FROM people WHERE customer % 6 = 0");
    assertThat(clean("people")).hasSize(84);

    database.execute("DELETE FROM people WHERE customer % 3 = 1");
    shell.expect(3, "ingest --date 2025-04-05");
  }

  @Test
  void aLogOfContactsMayBeEmptyAtFirst() {
    database.execute("CREATE TABLE sent (customer int, at timestamptz)");
    define(
        "",
        "  sent: {%s, table: sent, id: customer, time: at}\ncampaign: {start: 2025-03-06, sent: sent}"
            .formatted(database.keys()));
    shell.expect(0, "features --catch-up --date 2025-03-06");
    assertThat(ingestAfter()).contains("sent: nothing new");
    ingestAfter("INSERT INTO sent VALUES (1, '2025-03-06 10:00')");

    assertThat(clean("sent")).hasSize(1);
  }

  @Test
  void aBlockListMayStartEmptyAndAReloadUnblocksNobody() {
    database.execute("CREATE TABLE blocked (customer int)");
    define(
        "",
        "  blocked: {%s, table: blocked, id: customer}\ncohort: {block_list: {source: blocked}}"
            .formatted(database.keys()));
    shell.expect(0, "check");
    shell.expect(0, "features --catch-up --date 2025-03-06");
    ingestAfter("INSERT INTO blocked VALUES (1), (2), (3)");
    ingestAfter("TRUNCATE blocked", "INSERT INTO blocked VALUES (1), (2), (4)");
    shell.expect(0, "ingest --date 2025-03-29");

    shell.expect(0, "features --catch-up --date 2025-03-06");
    assertThat(shell.export("--table features"))
        .extracting(row -> row.get("entity_id"))
        .containsExactlyInAnyOrder("5", "6", "7", "8");
  }

  @Test
  void rowLevelSecurityIsNamed() {
    database.execute("ALTER TABLE orders ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY");
    assertThat(shell.expect(3, "check")).contains("Row-level security applies to orders");
    assertThat(shell.expect(3, "ingest" + DATE)).contains("Row-level security applies to orders");

    assertThat(ingestAfter("CREATE POLICY few ON orders USING (customer = 1)"))
        .contains("Row-level security applies to orders");
  }
}
