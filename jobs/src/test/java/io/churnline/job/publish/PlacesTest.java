package io.churnline.job.publish;

import static io.churnline.cli.ShopShell.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.cli.ShopShell;
import io.churnline.operation.Shop;
import io.churnline.run.result.RunResult;
import io.churnline.support.Json;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.LocalDate;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whose list a place holds, and what a run may do to it. Through the command line alone. */
@Tag("slow")
class PlacesTest {
  private static final String FILE = "publish: [{path: out/today.csv}]\n";

  @TempDir Path folder;

  private static List<String> dates(Shell shell) {
    return column(shell.csv("out/today.csv"), "as_of_date").stream().distinct().toList();
  }

  @Test
  void aDateThatHasNotComeIsRefusedAndChangesNothing() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);
    shell.expect(0, "run --date 2025-03-12");

    assertThat(shell.expect(2, "run --date 2935-03-13")).contains("2935-03-13 has not come yet");
    shell.expect(2, "score --from 2025-03-12 --to 2935-03-13");

    assertThat(dates(shell)).containsExactly("2025-03-12");
    shell.expect(0, "run --date 2025-03-13");
    assertThat(dates(shell)).containsExactly("2025-03-13");
  }

  @Test
  void aTrialLakeReplacesNoLiveListUnlessItTakesThePlaceOver() throws IOException {
    TestDatabase database = new TestDatabase(Engine.POSTGRESQL);
    String places = "publish: [{path: out/today.csv}, {" + database.keys() + ", table: list}]\n";
    String inTable = "SELECT entity_id, model_id FROM list ORDER BY rank";
    String dev = " --lake " + folder.resolve("dev");
    Shell shell = ShopShell.trained(folder, places);
    shell.expect(0, "run --date 2025-03-12");
    String file = shell.read("out/today.csv");
    List<String> table = database.rows(inTable);

    shell.define(ShopShell.LOG + ShopShell.MODEL.replace("horizon: 3", "horizon: 4") + places);
    assertThat(shell.expect(2, "run --date 2025-03-12" + dev))
        .contains(
            "today.csv holds a list of 2025-03-12 that another lake put there", "--take-over");
    shell.expect(2, "publish --force" + dev);
    assertThat(shell.read("out/today.csv")).isEqualTo(file);
    assertThat(database.rows(inTable)).isEqualTo(table);

    shell.expect(0, "publish --take-over" + dev);
    assertThat(shell.read("out/today.csv")).isNotEqualTo(file);
    assertThat(database.rows(inTable)).isNotEqualTo(table);

    shell.define(ShopShell.LOG + ShopShell.MODEL + places);
    shell.expect(2, "publish");
    shell.expect(0, "publish --take-over");
    assertThat(shell.read("out/today.csv")).isEqualTo(file);
    assertThat(database.rows(inTable)).isEqualTo(table);
  }

  @Test
  void aCopyOfTheLiveLakeIsATrialButAMovedLakeIsNot() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);
    shell.expect(0, "run --date 2025-03-12");
    FileUtils.copyDirectory(folder.resolve("lake").toFile(), folder.resolve("copy").toFile());
    String run = "run --date 2025-03-13 --lake " + folder.resolve("copy");

    assertThat(shell.expect(2, run)).contains("of which this one is a copy");
    assertThat(dates(shell)).containsExactly("2025-03-12");

    FileUtils.deleteDirectory(folder.resolve("lake").toFile());
    shell.expect(0, run);
    assertThat(dates(shell)).containsExactly("2025-03-13");
  }

  @Test
  void aTableThatPeopleWorkOnOrAFileThatMovedIsStillOurs() throws IOException {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                "CREATE TABLE list (entity_id CHAR(20), as_of_date TIMESTAMP, prediction NUMERIC(3, 2), called BOOLEAN)");
    String table = "{" + database.keys() + ", table: list}]\n";
    Shell shell = ShopShell.trained(folder, "publish: [{path: old.parquet}, " + table);
    shell.expect(0, "run --date 2025-03-12");
    List<String> whole = database.rows("SELECT count(*) FROM list");
    database.execute("UPDATE list SET called = true WHERE rank = 30");
    assertThat(shell.expect(0, "publish")).doesNotContain("are in");

    database.execute("DELETE FROM list WHERE rank < 15", "INSERT INTO list VALUES ('stray')");
    Files.move(shell.path("old.parquet"), shell.path("new.parquet"));
    shell.define(ShopShell.LOG + ShopShell.MODEL + "publish: [{path: new.parquet}, " + table);

    shell.expect(0, "publish");
    assertThat(database.rows("SELECT count(*) FROM list")).isEqualTo(whole);
  }

  @Test
  void theOptionsOfAUrlTellTwoPlacesApartAndAChangedOneLeavesNoPlaceBehind() throws IOException {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL).execute("CREATE SCHEMA eu", "CREATE SCHEMA us");
    UnaryOperator<String> place =
        options ->
            "{"
                + database.keys().replace(database.url(), database.url() + options)
                + ", table: list}";
    Shell shell =
        ShopShell.trained(
            folder,
            "publish: [%s, %s]"
                .formatted(place.apply("?currentSchema=eu"), place.apply("?currentSchema=us")));
    shell.expect(0, "run --date 2025-03-12");
    List<String> ids = database.rows("SELECT entity_id FROM eu.list ORDER BY rank");

    shell.write("p.yaml", shell.read("p.yaml").replace("=us", "=us&sslmode=disable"));
    shell.expect(0, "forget --id " + ids.get(0));

    for (String schema : List.of("eu", "us")) {
      assertThat(database.rows("SELECT entity_id FROM " + schema + ".list ORDER BY rank"))
          .isEqualTo(ids.subList(1, ids.size()));
    }
  }

  @Test
  void aWithdrawalDoesNotLoseSightOfATableThatTheUrlOnceLedTo() throws IOException {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL).execute("CREATE SCHEMA eu", "CREATE SCHEMA us");
    String keys = database.keys().replace(database.url(), database.url() + "?currentSchema=eu");
    Shell shell = ShopShell.trained(folder, "publish: [{" + keys + ", table: list}]");
    shell.expect(0, "run --date 2025-03-12");
    String id = database.rows("SELECT entity_id FROM eu.list").get(0);

    shell.write("p.yaml", shell.read("p.yaml").replace("=eu", "=us"));
    shell.expect(0, "withdraw --date 2025-03-12");

    assertThat(shell.run("forget --id " + id).message()).contains("may still hold the id");
  }

  @Test
  void aFileOfOtherRowsIsNotOverwritten() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE).write("out/today.csv", "order,total\n1,5\n");

    assertThat(shell.expect(2, "run --date 2025-03-12")).contains("no list of Churnline's");
    assertThat(shell.read("out/today.csv")).isEqualTo("order,total\n1,5\n");
  }

  @Test
  void aRehearsalReachesNoPlaceAndHoldsUpNoRealRun() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);

    shell.expect(0, "run --date 2025-03-13 --no-publish");
    assertThat(shell.path("out/today.csv")).doesNotExist();
    assertThat(column(shell.export(""), "as_of_date")).containsOnly("2025-03-13");

    shell.expect(0, "run --date 2025-03-12");
    assertThat(dates(shell)).containsExactly("2025-03-12");
    shell.expect(0, "publish");
    assertThat(dates(shell)).containsExactly("2025-03-13");
  }

  @Test
  void aWithdrawnDateStaysOutUntilItIsForced() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);
    shell.expect(0, "run --from 2025-03-12 --to 2025-03-13");
    String withdrawn = shell.read("out/today.csv");
    shell.expect(2, "withdraw --date 2025-03-14");

    shell.expect(0, "withdraw --date 2025-03-13");
    assertThat(shell.expect(0, "run --date 2025-03-13")).contains("2025-03-13 is withdrawn");
    assertThat(dates(shell)).containsExactly("2025-03-12");
    assertThat(shell.path("lake/p/reports/2025-03-13.html")).doesNotExist();
    shell.expect(2, "export --date 2025-03-13 --out " + shell.path("none.csv"));
    assertThat(shell.expect(0, "status")).contains("as of 2025-03-12", "withdrawn");

    shell.expect(0, "withdraw --date 2025-03-12");
    assertThat(shell.read("out/today.csv")).startsWith("entity_id,as_of_date,").hasLineCount(1);

    shell.expect(0, "run --date 2025-03-13 --force");
    assertThat(shell.read("out/today.csv")).isEqualTo(withdrawn);
    assertThat(shell.path("lake/p/reports/2025-03-13.html")).exists();
  }

  @Test
  void aRestoreBringsNoWithdrawnListBack() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);
    shell.expect(0, "run --from 2025-03-12 --to 2025-03-13");
    shell.expect(0, "backup --to " + shell.path("backup"));
    shell.expect(0, "withdraw --date 2025-03-13");
    FileUtils.deleteDirectory(shell.path("lake").toFile());

    shell.expect(0, "restore --from " + shell.path("backup"));
    shell.expect(0, "publish --take-over");

    assertThat(dates(shell)).containsExactly("2025-03-12");
    assertThat(column(shell.export(""), "as_of_date")).containsOnly("2025-03-12");
  }

  @Test
  void anErasureOutlastsARehearsalAndLooksIntoAnotherLakesList() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);
    FileUtils.copyDirectory(shell.path("lake").toFile(), shell.path("other").toFile());
    shell.expect(0, "run --date 2025-03-12");
    shell.expect(0, "score --date 2025-03-12 --no-publish --force");
    String id = shell.csv("out/today.csv").get(0).get("entity_id");

    shell.expect(1, "forget --id " + id + " --lake " + shell.path("other"));
    shell.expect(0, "forget --id " + id);

    assertThat(shell.read("out/today.csv")).doesNotContain(id);
  }

  @Test
  void aLaterDateWithNoModelFailsAndSaysWhatToDo() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);
    shell.expect(0, "run --date 2025-03-12");
    shell.define(ShopShell.LOG + ShopShell.MODEL.replace("horizon: 3", "horizon: 30") + FILE);

    assertThat(shell.expect(3, "run --date 2025-03-13"))
        .contains("There is no list for 2025-03-13", "churnline models");
    assertThat(shell.path("lake/p/reports/2025-03-13.html")).exists();
    shell.expect(
        0,
        "look --at lists --from 2025-03-12 --to 2025-03-13 --result-file " + shell.path("r.json"));
    assertThat(Json.read(shell.read("r.json"), RunResult.class).lists().listed())
        .containsExactly(LocalDate.of(2025, 3, 12));
    shell.expect(0, "run --date 2025-03-11");
  }

  @Test
  void aFileKeepsItsModeAndItsLinkAndOneThatFailsStopsNoOther() throws IOException {
    Shell shell =
        ShopShell.trained(folder, "publish: [{path: blocked/a.csv}, {path: link.csv}]\n")
            .write("blocked", "a file in the place of a folder")
            .write("private.csv", "");
    Files.setPosixFilePermissions(
        shell.path("private.csv"), PosixFilePermissions.fromString("rw-------"));
    Files.createSymbolicLink(shell.path("link.csv"), Path.of("private.csv"));

    assertThat(shell.expect(1, "run --date 2025-03-12"))
        .contains("Cannot publish to " + shell.path("blocked/a.csv"));

    assertThat(shell.csv("private.csv")).isEqualTo(shell.export(""));
    assertThat(shell.path("link.csv")).isSymbolicLink();
    assertThat(
            PosixFilePermissions.toString(Files.getPosixFilePermissions(shell.path("private.csv"))))
        .isEqualTo("rw-------");
  }

  @Test
  void noOutputGoesOverWhatThePipelineReadsOrKeeps() throws IOException {
    Shell shell = ShopShell.trained(folder, "");
    shell.expect(0, "run --date 2025-03-12");
    Files.createSymbolicLink(shell.path("alias"), Path.of("in"));
    String input = shell.read("in/2025-03-01.csv");

    for (String out :
        List.of(
            "in/2025-03-01.csv",
            "alias/2025-03-01.csv",
            "in/../in/new.csv",
            "p.yaml",
            "lake/p/registry/0000000000.json")) {
      shell.expect(2, "export --out " + shell.path(out));
      shell.expect(2, "report --out " + shell.path(out));
    }
    shell.define(
        ShopShell.LOG.replace("path: in", "path: 'in/*.csv'")
            + ShopShell.MODEL
            + "publish: [{path: alias/list.csv}]");
    shell.expect(2, "publish");
    shell.expect(0, "report --out " + shell.path("in/report.html"));

    assertThat(shell.read("in/2025-03-01.csv")).isEqualTo(input);
    assertThat(shell.path("in/list.csv")).doesNotExist();
  }

  @Test
  void aPlaceMayAskForRawText() {
    Shell shell = new Shell(folder);
    shell.define(
        ShopShell.LOG
            + ShopShell.MODEL
            + "publish: [{path: safe.csv}, {path: raw.csv, raw: true}]");
    for (int day = 1; day <= 12; day++) {
      shell.write("in/" + day + ".csv", Shop.HEADER + Shop.records(day).replace("cust", "-Nx"));
    }

    shell.expect(0, "run --date 2025-03-12");

    List<String> raw = column(shell.csv("raw.csv"), "entity_id");
    assertThat(raw).isNotEmpty().allMatch(id -> id.startsWith("-Nx"));
    assertThat(column(shell.csv("safe.csv"), "entity_id"))
        .isEqualTo(raw.stream().map(id -> "'" + id).toList());
  }

  @Test
  void anErasureFailsWhileAPlaceThatIsNoLongerNamedHoldsTheCustomer() throws IOException {
    Shell shell = ShopShell.trained(folder, FILE);
    shell.expect(0, "run --date 2025-03-12");
    String id = shell.csv("out/today.csv").get(0).get("entity_id");
    shell.define(ShopShell.LOG + ShopShell.MODEL);

    assertThat(shell.expect(1, "forget --id " + id)).contains("today.csv still holds the id");

    Files.delete(shell.path("out/today.csv"));
    shell.expect(0, "forget --id " + id);
  }
}
