package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.Shell;
import io.churnline.lake.Lake;
import io.churnline.lake.table.LogHistory;
import io.churnline.pipeline.RuleVersion;
import io.churnline.support.Storage;
import io.churnline.testing.LakeSearch;
import io.churnline.testing.StoredLake;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Erasure on the stored lakes, and the repair of the first release's logs that it rests on. */
@Tag("slow")
class OldLakesErasureTest {
  private static final String WITH_CATEGORIES = "format-1-event";

  @TempDir Path folder;

  static Stream<String> lakes() {
    return Stream.of(new File("src/test/lakes").listFiles(File::isDirectory))
        .map(File::getName)
        .sorted();
  }

  private Lake lake(String place) {
    return new Lake(folder.resolve(place).toString(), "p", Storage.configuration());
  }

  /** In all versions of the log. */
  private List<JsonNode> firstReleaseCategories(String place) {
    List<JsonNode> found = new ArrayList<>();
    LogHistory.search(
        lake(place).clean("log"),
        note -> {
          if (note.has("schema") && RuleVersion.isFirst(note.path("rules").asText())) {
            note.findValues("categories").forEach(categories -> categories.forEach(found::add));
          }
        });
    return found;
  }

  @ParameterizedTest
  @MethodSource("lakes")
  void noFileHoldsAnErasedId(String name) throws IOException {
    Shell shell = StoredLake.copy(name, folder);
    if (Files.exists(shell.path("shop.sql"))) {
      StoredLake.serve(shell);
    }
    String id =
        shell.export("--date 2025-03-16").stream()
            .map(row -> row.get("entity_id"))
            .max(Comparator.comparing(String::length))
            .orElseThrow();
    assertThat(LakeSearch.filesHoldingWord(lake("lake"), id)).isNotEmpty();

    shell.expect(0, "forget --id " + id);

    assertThat(LakeSearch.filesHoldingWord(lake("lake"), id)).isEmpty();
  }

  @Test
  void theUpgradeRepairsTheLog() throws IOException {
    Shell shell = StoredLake.copy(WITH_CATEGORIES, folder);
    assertThat(firstReleaseCategories("lake")).isNotEmpty();

    shell.expect(0, "clean --date 2025-03-16");

    assertThat(firstReleaseCategories("lake")).isEmpty();
  }

  /** As 0.2.0 leaves it, and a crash before the repair. */
  @Test
  void anErasureRepairsWhatTheUpgradeLeftOrABackupBroughtBack() throws IOException {
    Shell shell = StoredLake.copy(WITH_CATEGORIES, folder);
    Path commit = shell.path("lake/p/clean/log/_delta_log/00000000000000000000.json");
    byte[] released = Files.readAllBytes(commit);
    shell.expect(0, "clean --date 2025-03-16");
    Files.write(commit, released);

    shell.expect(0, "forget --id u63");
    assertThat(firstReleaseCategories("lake")).isEmpty();

    Files.write(commit, released);
    shell.expect(0, "forget --id u63");
    assertThat(firstReleaseCategories("lake")).isEmpty();
  }

  @Test
  void aBackupFromBeforeTheRepairGetsItWhenItIsRestored() throws IOException {
    Shell shell = StoredLake.copy(WITH_CATEGORIES, folder);
    shell.expect(0, "backup --to " + shell.path("backup"));
    shell.expect(0, "forget --id u63");
    assertThat(firstReleaseCategories("backup")).isNotEmpty();
    Files.move(shell.path("lake"), shell.path("lost"));

    shell.expect(0, "restore --from " + shell.path("backup"));

    assertThat(firstReleaseCategories("lake")).isEmpty();
    assertThat(LakeSearch.filesHoldingWord(lake("lake"), "u63")).isEmpty();
  }
}
