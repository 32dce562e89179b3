package io.churnline.job.lists;

import static io.churnline.cli.ShopShell.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.cli.ShopShell;
import io.churnline.operation.Shop;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A list that protects people fails closed. Through the command line alone. */
@Tag("slow")
class BlockListTest {
  private static final String RUN = "run --date 2025-03-12";

  /** Customers who come nearly every day. */
  private static final List<String> REGULARS =
      IntStream.range(0, 12).mapToObj(i -> Shop.id(117 - 3 * i)).toList();

  @TempDir Path folder;

  private Shell shop(String source, String more) {
    return ShopShell.withInput(folder)
        .define(
            ShopShell.LOG
                + "  stop: {id: customer, %s}\n".formatted(source)
                + ShopShell.MODEL
                + "cohort: {block_list: {source: stop}}\n"
                + "publish: [{path: scores.csv}"
                + more);
  }

  private Shell shop(String source) {
    return shop(source, "]\n");
  }

  private static String lines(List<String> ids, UnaryOperator<String> line) {
    return ids.stream().map(line).collect(Collectors.joining("\n", "", "\n"));
  }

  private static List<String> published(Shell shell, String file) {
    return column(shell.csv(file), "entity_id");
  }

  @Test
  void aListThatWasTypedByHandBlocksEveryoneOnIt() {
    Shell shell = shop("path: stop.csv");
    shell.write(
        "stop.csv",
        "customer,reason\n"
            + lines(REGULARS.subList(0, 3), id -> id + ",asked")
            + lines(REGULARS.subList(3, 11), id -> id)
            + REGULARS.get(11)
            + " by phone\n");

    shell.expect(0, RUN);

    assertThat(published(shell, "scores.csv"))
        .hasSizeGreaterThan(80)
        .doesNotContainAnyElementsOf(REGULARS);
  }

  @Test
  void caseDoesNotMatter() {
    Shell shell = shop("path: stop.csv");
    shell.write("stop.csv", "customer\n" + lines(REGULARS, id -> id.toUpperCase(Locale.ROOT)));

    shell.expect(0, RUN);

    assertThat(published(shell, "scores.csv"))
        .hasSizeGreaterThan(80)
        .doesNotContainAnyElementsOf(REGULARS);
  }

  @Test
  void aRowWithNoIdOrIdsOfAnotherKindStopTheList() {
    Shell shell = shop("path: stop.csv");
    shell.write(
        "stop.csv", "customer,reason\n" + lines(REGULARS, id -> id + ",asked") + ",asked\n");
    assertThat(shell.expect(3, RUN)).contains("block_list of stop", "1 record");

    shell.write("stop.csv", "customer,reason\n" + lines(REGULARS, id -> id + "@example.com,asked"));
    assertThat(shell.expect(3, RUN)).contains("would block nobody");
    assertThat(shell.path("scores.csv")).doesNotExist();

    shell.write("stop.csv", "customer,reason\n" + lines(REGULARS, id -> id + "0,has not come yet"));
    shell.expect(0, RUN);
    assertThat(published(shell, "scores.csv")).containsAll(REGULARS);
  }

  @Test
  void aFailedExportUnblocksNobodyButOneWhoOptsInAgainIsScored() {
    Shell shell =
        shop("path: stop.csv").write("stop.csv", "customer\n" + lines(REGULARS, id -> id));
    shell.expect(0, RUN);

    for (String broken : List.of("", "customer\n", "customer\n" + REGULARS.get(0) + "\n")) {
      shell.write("stop.csv", broken);
      shell.expect(3, "run --date 2025-03-13");
      shell.expect(3, "run --date 2025-03-13 --force");
      assertThat(published(shell, "scores.csv")).doesNotContainAnyElementsOf(REGULARS);
    }

    shell.write("stop.csv", "customer\n" + lines(REGULARS.subList(1, 12), id -> id));
    shell.expect(0, "run --date 2025-03-13");
    assertThat(published(shell, "scores.csv"))
        .filteredOn(REGULARS::contains)
        .containsExactly(REGULARS.get(0));
  }

  @Test
  void erasingEveryoneOnTheListIsNoCollapse() {
    List<String> erased = REGULARS.subList(0, 4);
    String list = "Opted out\ncustomer,why\n" + lines(erased, id -> id + ",asked");
    String clean = "clean --catch-up --date 2025-03-12";
    Shell shell = shop("path: stop.csv").write("stop.csv", list);
    shell.expect(0, clean);

    shell.expect(0, "forget --id " + String.join(" --id ", erased));
    shell.write("stop.csv", list.replace("asked", "wrote"));
    shell.expect(0, RUN);
  }

  @Test
  void aListWithDatesThatIsCutShortFailsWhateverTheVolumeGateSays() {
    Shell shell = shop("path: stop.csv, time: at", "]\nquality: {volume: {action: ignore}}\n");
    shell.write("stop.csv", "customer,at\n" + lines(REGULARS, id -> id + ",2025-03-02"));
    shell.expect(0, "clean --catch-up --date 2025-03-12");

    shell.write("stop.csv", "customer,at\n" + REGULARS.get(0) + ",2025-03-02\n");

    assertThat(shell.expect(3, RUN)).contains("1 record, where it had 12");
  }

  @Test
  void aFileThatIsEmptiedOrYieldsNoRecordFailsThoughAnotherHasGrown() {
    Shell shell =
        shop("path: stop")
            .write("stop/calls.csv", "customer\n" + lines(REGULARS.subList(0, 4), id -> id))
            .write("stop/web.csv", "customer\n" + lines(REGULARS.subList(4, 6), id -> id));
    shell.expect(0, "clean --catch-up --date 2025-03-12");

    shell
        .write("stop/calls.csv", "")
        .write("stop/web.csv", "customer\n" + lines(REGULARS.subList(4, 12), id -> id));
    assertThat(shell.expect(3, RUN)).contains("calls.csv has 0 records, where it had 4");

    shell.write("stop/calls.csv", REGULARS.get(0) + "\ncustomer\n");
    assertThat(shell.expect(3, RUN))
        .contains("calls.csv has lines")
        .doesNotContain("quality.accept");
  }

  @Test
  void anOldOrBlankDateBlocksAndTheListGivesNoFeature() {
    Shell shell =
        shop("path: stop.csv, time: opted_out_at")
            .write(
                "stop.csv",
                "customer,opted_out_at\n%s,2019-05-01\n%s,\n"
                        .formatted(REGULARS.get(0), REGULARS.get(1))
                    + lines(REGULARS.subList(2, 12), id -> id + ",2025-03-10"));
    shell.write("p.yaml", shell.read("p.yaml").replace("features: {", "features: {auto: true, "));

    shell.expect(0, RUN);

    assertThat(published(shell, "scores.csv"))
        .hasSizeGreaterThan(80)
        .doesNotContainAnyElementsOf(REGULARS);
    assertThat(shell.export("--table features").get(0).keySet())
        .noneMatch(name -> name.matches(".*(stop|log_).*"));
    assertThat(column(shell.export("--table features --date 2025-03-09"), "entity_id"))
        .as("before the others opted out")
        .containsAll(REGULARS.subList(2, 12))
        .doesNotContain(REGULARS.get(0), REGULARS.get(1));
  }

  @Test
  void thoseWhoOptOutAfterTheDateAreNotPickedOrLeaveThePublishedPicks() {
    Shell shell =
        shop(
                "path: 'stop/{date}.csv'",
                ", {path: calls.csv, what: contacts}]\ncampaign: {start: 2025-03-12}\n")
            .write("stop/2025-03-01.csv", "customer\nstaff\n");
    shell.expect(0, "run --date 2025-03-12");
    List<String> picked = published(shell, "calls.csv");
    List<String> next = published(shell, "scores.csv").subList(20, 40);

    shell.write(
        "stop/2025-03-14.csv",
        "customer\n" + lines(picked.subList(0, 3), id -> id) + lines(next, id -> id));
    shell.expect(0, RUN);

    assertThat(published(shell, "calls.csv")).isEqualTo(picked.subList(3, 20));
    assertThat(published(shell, "scores.csv")).doesNotContainAnyElementsOf(picked.subList(0, 3));
    assertThat(shell.export("--table contacts")).isEqualTo(shell.csv("calls.csv"));
    assertThat(column(shell.export("--table contacts --date 2025-03-12"), "entity_id"))
        .isEqualTo(picked);

    shell.expect(0, "run --date 2025-03-13");
    assertThat(column(shell.export("--table contacts --date 2025-03-13"), "entity_id"))
        .hasSize(20)
        .doesNotContainAnyElementsOf(next);
  }
}
