package io.churnline.job.score;

import static io.churnline.cli.ShopShell.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.cli.ShopShell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Only a list that people see has picks. Through the command line alone. */
@Tag("slow")
class PicksTest {
  private static final String CAMPAIGN = "campaign: {start: 2025-03-12, control: 0.25, rest: 30}\n";
  private static final String PLACES =
      "publish: [{path: out/scores.csv}, {path: out/calls.csv, what: contacts}]\n";

  @TempDir Path folder;

  private static List<Map<String, String>> ledger(Shell shell) {
    return shell.export("--table contacts --from 2025-03-01 --to 2025-03-16");
  }

  private static void assertOnlyTheTopIsPicked(Shell shell, String date) {
    List<Map<String, String>> ledger = ledger(shell);
    assertThat(column(ledger, "as_of_date")).containsOnly(date);
    assertThat(column(ledger, "entity_id"))
        .isEqualTo(column(shell.export("--date " + date), "entity_id").subList(0, 20));
  }

  @Test
  void aCatchUpPicksForItsLastDateAndFlagsOnlyThoseToContact() throws IOException {
    Shell shell = ShopShell.trained(folder, CAMPAIGN + PLACES);

    shell.expect(0, "run --from 2025-03-12 --to 2025-03-14");

    assertOnlyTheTopIsPicked(shell, "2025-03-14");
    assertThat(shell.csv("out/calls.csv")).isEqualTo(ledger(shell));
    assertThat(shell.expect(0, "run --from 2025-03-12 --to 2025-03-14")).contains("Nothing to do");
    assertThat(column(shell.export("--from 2025-03-12 --to 2025-03-13"), "flagged"))
        .containsOnly("false");
  }

  @Test
  void controlsAreNotFlagged() throws IOException {
    Shell shell = ShopShell.trained(folder, CAMPAIGN + PLACES);

    shell.expect(0, "run --date 2025-03-12");

    List<Map<String, String>> scores = shell.csv("out/scores.csv");
    assertThat(scores)
        .filteredOn(row -> row.get("flagged").equals("true"))
        .hasSize(15)
        .allMatch(row -> row.get("group").equals("contact"));
    assertThat(column(scores, "group")).filteredOn("control"::equals).hasSize(5);
    assertThat(shell.read("lake/p/reports/2025-03-12.html"))
        .contains("20 picks, contact 15 and leave 5 alone");
  }

  @Test
  void afterAChangeToAmountsAPickedDateGetsAPlainListAndKeepsItsPicks() throws IOException {
    Shell shell = ShopShell.trained(folder, CAMPAIGN);
    shell.expect(0, "run --date 2025-03-12");
    List<Map<String, String>> picks = ledger(shell);
    String spend =
        ShopShell.MODEL
            .replace("churn: {", "amount: {sum: amount, ")
            .replace(", flag: {budget: 20}", "");

    shell.define(ShopShell.LOG + spend).expect(0, "run --date 2025-03-12");

    assertThat(shell.export("--date 2025-03-12").get(0))
        .containsKeys("low", "high")
        .doesNotContainKey("flagged");
    assertThat(ledger(shell)).hasSize(20).isEqualTo(picks);
    assertThat(shell.expect(0, "run --date 2025-03-12")).contains("Nothing to do");
  }

  @Test
  void aDateThatALaterListHasOvertakenGetsNone() throws IOException {
    Shell shell = ShopShell.trained(folder, "");
    shell.expect(0, "run --date 2025-03-14");
    shell.define(ShopShell.LOG + ShopShell.MODEL + CAMPAIGN);

    shell.expect(0, "run --date 2025-03-13");
    shell.expect(0, "run --date 2025-03-14");

    assertOnlyTheTopIsPicked(shell, "2025-03-14");
  }

  @Test
  void picksWhoseScoresWereNeverCommittedAreMadeAnewTheNextDay() throws IOException {
    Shell shell = ShopShell.trained(folder, CAMPAIGN);
    shell.expect(0, "score --date 2025-03-12");
    // What a kill between the two commits leaves.
    FileUtils.deleteDirectory(shell.path("lake/p/scores").toFile());

    shell.expect(0, "run --date 2025-03-13");

    assertOnlyTheTopIsPicked(shell, "2025-03-13");
  }

  @Test
  void picksThatReachedNoPlaceAreMadeAnewTheNextDay() throws IOException {
    Shell shell = ShopShell.trained(folder, CAMPAIGN + PLACES).write("out", "no folder");
    shell.expect(1, "run --date 2025-03-12");
    Files.delete(shell.path("out"));

    shell.expect(0, "run --date 2025-03-13");

    assertOnlyTheTopIsPicked(shell, "2025-03-13");
  }

  @Test
  void picksThatWereExportedOrPublishedStayAlsoOnceWithdrawn() throws IOException {
    Shell shell = ShopShell.trained(folder, CAMPAIGN + PLACES).write("out", "no folder");
    shell.expect(1, "run --date 2025-03-12");
    List<Map<String, String>> seen = new ArrayList<>(shell.export("--table contacts"));
    Files.delete(shell.path("out"));
    shell.expect(0, "run --date 2025-03-13");
    seen.addAll(shell.csv("out/calls.csv"));

    shell.expect(0, "withdraw --date 2025-03-13");
    assertThat(column(shell.csv("out/calls.csv"), "as_of_date")).containsOnly("2025-03-12");
    shell.expect(0, "run --date 2025-03-14");

    seen.addAll(shell.csv("out/calls.csv"));
    assertThat(ledger(shell)).hasSize(60).isEqualTo(seen);
    assertThat(column(seen, "entity_id")).doesNotHaveDuplicates();
  }

  @Test
  void aRehearsalPicksNobodyAndPublishingItPicksFirst() throws IOException {
    Shell shell = ShopShell.trained(folder, CAMPAIGN + PLACES);

    shell.expect(0, "run --date 2025-03-12 --no-publish");
    assertThat(shell.path("lake/p/contacts")).doesNotExist();
    assertThat(shell.path("out")).doesNotExist();

    shell.expect(0, "publish");
    assertOnlyTheTopIsPicked(shell, "2025-03-12");
    assertThat(shell.csv("out/calls.csv")).isEqualTo(ledger(shell));
  }
}
