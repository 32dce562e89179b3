package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.lake.Lake;
import io.churnline.support.Storage;
import io.churnline.testing.StoredLake;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The stored lakes go on publishing after an upgrade, with no step from the user. */
@Tag("slow")
class PublishingLakesTest {
  private static final String ERASED = "c10087";
  private static final String PICKS = "--table contacts --from 2025-03-14 --to 2025-03-16";

  @TempDir Path folder;

  private static void assertHoldsTheListOf(String date, Shell shell) {
    assertThat(shell.csv("out/scores.csv"))
        .hasSizeGreaterThan(70)
        .isEqualTo(shell.export("--date " + date));
  }

  private Lake lake() {
    return new Lake(folder.resolve("lake").toString(), "p", Storage.configuration());
  }

  @ParameterizedTest
  @ValueSource(strings = {"periods", "campaign", "database"})
  void everyTableOpensWhole(String kind) throws IOException {
    StoredLake.copy("format-1-" + kind, folder);

    assertThat(lake().tables())
        .filteredOn(table -> table.snapshot().exists())
        .hasSizeGreaterThanOrEqualTo(8)
        .allSatisfy(
            table ->
                assertThat(table.snapshot().read(TestSpark.session()).collectAsList())
                    .hasSize((int) table.snapshot().rows()));
    assertThat(lake().carryover().snapshot().rows()).isPositive();
  }

  @Test
  void aLakeOfPeriodsReplacesItsOwnFile() throws IOException {
    Shell shell = StoredLake.copy("format-1-periods", folder);
    List<Map<String, String>> released = shell.csv("out/scores.csv");

    shell.expect(0, "run --date 2025-03-17");

    assertHoldsTheListOf("2025-03-17", shell);
    assertThat(shell.export("--date 2025-03-16")).isEqualTo(released);
  }

  @Test
  void aCampaignKeepsItsPicksAndItsErasedCustomerStaysOut() throws IOException {
    Shell shell = StoredLake.copy("format-1-campaign", folder);
    List<Map<String, String>> picks = shell.export(PICKS);
    assertThat(picks).hasSize(29).containsAll(shell.csv("out/contacts.csv"));
    StoredLake.deliverLaterDays(shell);

    shell.expect(0, "run --date 2025-03-16 --force");
    shell.expect(0, "run --date 2025-03-17");

    assertThat(shell.export(PICKS)).isEqualTo(picks);
    assertHoldsTheListOf("2025-03-17", shell);
    assertThat(shell.csv("out/contacts.csv"))
        .hasSize(10)
        .isEqualTo(shell.export("--table contacts --date 2025-03-17"))
        .as("the earlier picks still rest")
        .map(pick -> pick.get("entity_id"))
        .doesNotContainAnyElementsOf(picks.stream().map(pick -> pick.get("entity_id")).toList());
    assertThat(shell.read("out/scores.csv")).doesNotContain(ERASED);
  }

  @Test
  void aPurgedDatabaseKeepsItsOldDaysAndReplacesItsOwnTable() throws IOException {
    Shell shell = StoredLake.copy("format-1-database", folder);
    TestDatabase database = StoredLake.serve(shell).execute(shell.read("later.sql"));

    shell.expect(0, "run --date 2025-03-17");

    for (Map.Entry<String, Long> table : Map.of("orders", 966L, "visits", 355L).entrySet()) {
      String later = "SELECT 1 FROM %s WHERE at >= '2025-03-17'".formatted(table.getKey());
      assertThat(lake().raw(table.getKey()).snapshot().rows())
          .as(table.getKey())
          .isEqualTo(table.getValue() + database.rows(later).size());
    }
    assertHoldsTheListOf("2025-03-17", shell);
    assertThat(database.rows("SELECT entity_id, as_of_date FROM churn_scores ORDER BY rank"))
        .isEqualTo(
            shell.csv("out/scores.csv").stream()
                .map(row -> row.get("entity_id") + " 2025-03-17")
                .toList());
  }

  /** The first release could not publish, so its lakes have no place yet. */
  @Test
  void aLakeOfTheFirstReleaseTakesANewPlace() throws IOException {
    Shell shell = StoredLake.copy("format-1", folder);
    shell.write("p.yaml", shell.read("p.yaml") + "publish: [{path: out/scores.csv}]\n");

    shell.expect(0, "run --date 2025-03-16");

    assertHoldsTheListOf("2025-03-16", shell);
  }
}
