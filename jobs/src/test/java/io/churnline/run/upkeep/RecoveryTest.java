package io.churnline.run.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.Churnline;
import io.churnline.cli.Shell;
import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import io.churnline.testing.LakeSearch;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.Store;
import io.churnline.testing.StoredLake;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On the stored campaign, with the runbook's own commands. */
@Tag("slow")
class RecoveryTest {
  private static final String ERASED = "c10087";
  private static final String DATES = " --from 2025-03-14 --to 2025-03-16";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void copy() throws IOException {
    shell = StoredLake.copy("format-1-campaign", folder);
  }

  /** Runs the first block of commands under a heading, in the folder, whose pipeline is P.yaml. */
  private void follow(String heading) throws Exception {
    String page = Files.readString(ProductProcess.HOME.resolve("docs/operate/runbook.md"));
    String commands =
        StringUtils.substringBetween(
            StringUtils.substringAfter(page, heading + "\n"), "```sh\n", "```");
    shell
        .write("P.yaml", shell.read("p.yaml"))
        .write(
            "churnline",
            "#!/usr/bin/env bash\nmapfile -t java <launch\nexec \"${java[@]}\" \"$@\"\n");
    assertThat(shell.path("churnline").toFile().setExecutable(true)).isTrue();
    // The wrapper is handed the command that starts this build, for ./churnline to use.
    List<String> wrapper =
        List.of("bash", "-ec", "printf '%s\\n' \"$@\" >launch\n" + commands, "bash");
    try (ProductProcess process =
        new ProductProcess(wrapper, folder, Map.of(), Churnline.class, List.of())) {
      process.expectExit(0);
    }
  }

  private Lake lake(String location) {
    return new Lake(shell.path(location).toString(), "p", Storage.configuration());
  }

  private List<Map<String, String>> rows(String table) {
    return shell.export("--table " + table + DATES);
  }

  private void destroy(String path) throws IOException {
    FileUtils.forceDelete(shell.path(path).toFile());
  }

  private void assertIsNowhere(String id) {
    assertThat(LakeSearch.filesHolding(lake("lake"), id)).isEmpty();
  }

  @Test
  void aDestroyedLakeComesBackWithoutThoseErasedBeforeOrSince() throws Exception {
    follow("### Back up");
    String erasedSince = rows("contacts").get(0).get("entity_id");
    shell.expect(0, "forget --id " + erasedSince);
    List<Map<String, String>> picks = rows("contacts");
    List<Map<String, String>> scores = rows("scores");
    Set<String> marks = lake("lake").forgotten().marks();
    destroy("lake");

    follow("### Restore");

    assertThat(rows("contacts")).hasSize(28).isEqualTo(picks);
    assertThat(rows("scores")).isEqualTo(scores);
    assertThat(lake("lake").forgotten().marks()).isEqualTo(marks);
    assertIsNowhere(erasedSince);
    StoredLake.deliverLaterDays(shell);
    shell.expect(0, "run --date 2025-03-17 --force");
    assertThat(shell.csv("out/scores.csv")).isEqualTo(shell.export("--date 2025-03-17"));
    assertThat(rows("contacts")).isEqualTo(picks);
    assertIsNowhere(erasedSince);
    assertIsNowhere(ERASED);
  }

  @Test
  void aRebuiltLakeKeepsAllThatNoRunCanMakeAgain() throws Exception {
    shell.expect(0, "run --date 2025-03-16");
    shell.expect(0, "withdraw --date 2025-03-15");
    List<Map<String, String>> picks = rows("contacts");
    List<Map<String, String>> scores = rows("scores");
    List<Map<String, String>> features = shell.export("--table features --date 2025-03-16");
    ModelHistory models = lake("lake").registry().history();
    destroy("in/2025-03-01.csv");
    destroy("lake/p/clean/log/_delta_log/00000000000000000000.json");

    follow("### Rebuild");
    StoredLake.deliverLaterDays(shell);
    shell.expect(0, "features --catch-up --date 2025-03-16");

    assertThat(shell.export("--table features --date 2025-03-16")).isEqualTo(features);
    assertThat(rows("contacts")).isEqualTo(picks);
    assertThat(rows("scores")).isEqualTo(scores);
    assertThat(lake("lake").registry().history()).isEqualTo(models);
    assertThat(shell.path("lake/p/withdrawn")).isNotEmptyDirectory();
    JsonNode status = Json.read(shell.expect(0, "status --json --date 2025-03-14"), JsonNode.class);
    assertThat(status.findValue("unknown")).map(JsonNode::asText).containsExactly("log");
    shell.expect(0, "run --date 2025-03-17 --force");
    assertThat(shell.csv("out/scores.csv")).isEqualTo(shell.export("--date 2025-03-17"));
    assertIsNowhere(ERASED);
  }

  @Test
  void aRebuiltLakeKeepsThePurgedRowsOfADatabase() throws IOException {
    Path other = folder.resolve("database");
    Shell purged = StoredLake.copy("format-1-database", other);
    StoredLake.serve(purged);
    Files.move(other.resolve("lake"), other.resolve("old"));

    purged.expect(0, "restore --rebuild --from " + other.resolve("old"));
    purged.expect(0, "clean --catch-up --date 2025-03-16");
    purged.expect(0, "ingest --date 2025-03-16");

    assertThat(lake("database/lake").clean("orders").snapshot().rows()).isEqualTo(966);
    assertThat(lake("database/lake").raw("orders").snapshot().rows()).isEqualTo(966);
    assertThat(lake("database/lake").raw("visits").snapshot().rows()).isEqualTo(355);
  }

  @Test
  @Tag("long")
  void aRebuildCompletesAnErasureThatAFilesNameHeldUp() throws IOException {
    shell.write("in/c77777.csv", "user,at,page,amount\nc77777,2025-03-02 10:00:00,buy,5\n");
    shell.expect(0, "ingest --date 2025-03-16");
    assertThat(shell.expect(1, "forget --id c77777")).contains("--rebuild");
    destroy("in/c77777.csv");
    Files.move(shell.path("lake"), shell.path("old"));

    shell.expect(0, "restore --rebuild --from " + shell.path("old"));

    shell.expect(0, "forget --id c77777");
    assertIsNowhere("c77777");
  }

  @Test
  @Tag("long")
  void aRebuildLeavesModelsBehindThatMayNameAnErasedCustomer() throws IOException {
    shell.expect(0, "run --date 2025-03-16");
    lake("lake").keepOut(ErasedIds.only(List.of(ERASED)).namedInFeatures());
    assertThat(shell.expect(1, "forget --id " + ERASED)).contains("--rebuild");
    List<Map<String, String>> picks = rows("contacts");
    Files.move(shell.path("lake"), shell.path("old"));

    shell.expect(0, "restore --rebuild --from " + shell.path("old"));

    assertThat(shell.path("lake/p/models")).doesNotExist();
    shell.expect(0, "forget --id " + ERASED);
    StoredLake.deliverLaterDays(shell);
    shell.expect(0, "run --date 2025-03-17");
    assertThat(shell.csv("out/scores.csv")).isEqualTo(shell.export("--date 2025-03-17"));
    assertThat(rows("contacts")).isEqualTo(picks);
  }

  @Test
  @Tag("long")
  void aRestoreSaysIfItCannotFindAnErasedCustomerInARemovedSource() throws IOException {
    shell.expect(0, "backup --to " + shell.path("backup"));
    shell.expect(0, "forget --id c10049");
    destroy("lake");
    shell.write("p.yaml", shell.read("p.yaml").replace("log: {", "new: {").replace("user", "who"));

    assertThat(shell.expect(1, "restore --from " + shell.path("backup")))
        .contains("may hold a customer who was erased", "raw/log");
  }

  @Test
  @Tag("long")
  void aRestoredLakeDoesNotPutItsOldListOverALaterOneUntilItIsTold() throws IOException {
    shell.expect(0, "backup --to " + shell.path("backup"));
    StoredLake.deliverLaterDays(shell);
    shell.expect(0, "run --date 2025-03-17");
    String later = shell.read("out/scores.csv");
    destroy("lake");

    shell.expect(0, "restore --from " + shell.path("backup"));
    shell.run("publish");

    assertThat(shell.read("out/scores.csv")).isEqualTo(later);
    shell.expect(0, "ingest --date 2025-03-18");
    shell.expect(0, "score --catch-up --date 2025-03-18");
    shell.expect(0, "publish --take-over");
    assertThat(shell.csv("out/scores.csv")).isEqualTo(shell.export("--date 2025-03-18"));
  }

  @Test
  void picksThatWerePublishedAfterTheirBackupStay() throws IOException {
    StoredLake.deliverLaterDays(shell);
    shell.expect(0, "ingest --date 2025-03-17");
    shell.expect(0, "score --catch-up --date 2025-03-17");
    shell.expect(0, "backup --to " + shell.path("backup"));
    shell.expect(0, "publish");
    List<Map<String, String>> published = shell.csv("out/contacts.csv");
    destroy("lake");

    shell.expect(0, "restore --from " + shell.path("backup"));
    shell.expect(0, "score --catch-up --date 2025-03-18");

    assertThat(shell.export("--table contacts --date 2025-03-17")).hasSize(10).isEqualTo(published);
  }

  @Test
  void everyBackupThatIsMadeBesideARunGoesOnFromWhereThatWas() throws IOException {
    StoredLake.deliverLaterDays(shell);
    List<Map<String, String>> picks = rows("contacts");
    CompletableFuture<String> run =
        CompletableFuture.supplyAsync(() -> shell.expect(0, "run --date 2025-03-17"));
    List<String> backups = new ArrayList<>();
    do {
      backups.add("backup-" + backups.size());
      shell.expect(0, "backup --to " + shell.path(backups.get(backups.size() - 1)));
    } while (!run.isDone());
    run.join();
    List<Map<String, String>> list = shell.export("--date 2025-03-17");

    for (String backup : backups) {
      Lake copy = lake(backup);
      for (Table<?> table : copy.tables()) {
        Snapshot<?> snapshot = table.snapshot();
        assertThat(snapshot.state().files().values().stream().flatMap(List::stream))
            .allSatisfy(
                file ->
                    assertThat(new File(URI.create(snapshot.stored(file).path())))
                        .hasSize(file.size()));
      }
      assertThat(copy.contacts().snapshot().stamps().keySet())
          .containsAll(copy.scores().snapshot().stamps().keySet());
      assertThat(modelsOf(copy))
          .containsAll(
              copy.scores().snapshot().stamps().values().stream()
                  .map(Stamps.Scored::modelId)
                  .toList());
      modelsOf(copy).forEach(id -> assertThat(copy.registry().load(id)).isNotEmpty());
    }
    destroy("lake");
    String middle = backups.get(backups.size() / 2);
    shell.expect(0, "restore --from " + shell.path(middle));
    shell.expect(0, "ingest --date 2025-03-17");
    // Only a backup from before the training needs one: score would use the model of March 14.
    if (!modelsOf(lake(middle)).contains(list.get(0).get("model_id"))) {
      shell.expect(0, "train --catch-up --date 2025-03-17");
    }
    shell.expect(0, "score --catch-up --date 2025-03-17");
    assertThat(shell.export("--date 2025-03-17")).isEqualTo(list);
    assertThat(rows("contacts")).isEqualTo(picks);
  }

  private static List<String> modelsOf(Lake lake) {
    return lake.registry().history().entries().stream()
        .map(RegistryEntry::modelId)
        .filter(Objects::nonNull)
        .toList();
  }

  @Test
  void aBackupThatCannotBeToldOfAnErasureIsNamed() throws IOException {
    String customer = rows("contacts").get(0).get("entity_id");
    shell.expect(0, "backup --to " + shell.path("backup"));
    destroy("backup/p/forgotten");
    shell.write("backup/p/forgotten", "a file in the place of the folder");

    assertThat(shell.expect(0, "forget --id " + customer))
        .contains("The backup " + shell.path("backup/p") + " could not be told.")
        .doesNotContain("a restore will erase them");
    assertThat(rows("contacts")).noneMatch(row -> row.containsValue(customer));
  }

  @Test
  @Tag("long")
  void aBackupOnS3IsToldOfAnErasureToo() throws IOException {
    List<Map<String, String>> picks = rows("contacts");
    String backup = Store.S3.newFolder(folder);
    shell.expect(0, "backup --to " + backup);
    shell.expect(0, "forget --id " + picks.get(0).get("entity_id"));
    destroy("lake");

    shell.expect(0, "restore --from " + backup);

    assertThat(rows("contacts")).isEqualTo(picks.subList(1, picks.size()));
  }

  @Test
  @Tag("long")
  void theMarksThatAreLeftOfALakeHoldForABackupThatWasMoved() throws IOException {
    List<Map<String, String>> picks = rows("contacts");
    shell.expect(0, "backup --to " + shell.path("backup"));
    Files.move(shell.path("backup"), shell.path("moved"));
    shell.expect(0, "forget --id " + picks.get(0).get("entity_id"));
    Files.move(shell.path("lake"), shell.path("damaged"));
    FileUtils.copyDirectory(
        shell.path("damaged/p/forgotten").toFile(), shell.path("lake/p/forgotten").toFile());

    shell.expect(0, "restore --from " + shell.path("moved"));

    assertThat(shell.path("backup")).doesNotExist();
    assertThat(rows("contacts")).isEqualTo(picks.subList(1, picks.size()));
  }

  @Test
  void nothingIsWrittenOverAndAPartOfABackupIsNone() throws IOException {
    String backup = shell.path("backup").toString();
    shell.expect(0, "backup --to " + backup);

    assertThat(shell.expect(2, "backup --to " + backup)).contains("not empty");
    assertThat(shell.expect(2, "backup --to " + shell.path("lake/p/in")))
        .contains("lies in the lake");
    assertThat(shell.expect(2, "restore --from " + backup)).contains("not empty");
    destroy("backup/p/lake.json");
    assertThat(shell.expect(2, "restore --lake " + shell.path("new") + " --from " + backup))
        .contains("only a part");
  }

  @Test
  void aLakeThatHasLostAFileGivesNoBackup() throws IOException {
    Snapshot<?> ledger = lake("lake").contacts().snapshot();
    String lost = ledger.state().filesOf("2025-03-14").get(0).path();
    destroy("lake/p/contacts/" + lost);

    assertThat(shell.expect(1, "backup --to " + shell.path("backup"))).contains(lost);
    assertThat(shell.path("backup/p")).isEmptyDirectory();
  }
}
