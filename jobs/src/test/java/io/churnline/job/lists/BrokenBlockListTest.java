package io.churnline.job.lists;

import static io.churnline.cli.ShopShell.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.cli.ShopShell;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No command lets a list out while it is not known who has opted out. */
@Tag("slow")
class BrokenBlockListTest {
  @TempDir Path folder;
  private Shell shell;
  private List<String> picked;

  @BeforeEach
  void fourPicksOptOut() {
    shell =
        ShopShell.withInput(folder)
            .write("stop.csv", "customer\nstaff\n")
            .define(
                ShopShell.LOG
                    + "  stop: {path: stop.csv, id: customer}\n"
                    + ShopShell.MODEL
                    + """
                    cohort: {block_list: {source: stop}}
                    campaign: {start: 2025-03-12}
                    publish: [{path: calls.csv, what: contacts}]
                    """);
    shell.expect(0, "run --date 2025-03-12");
    picked = column(shell.csv("calls.csv"), "entity_id");
    shell.write("stop.csv", "customer\n" + String.join("\n", picked.subList(0, 4)));
    shell.expect(0, "run --date 2025-03-12");
  }

  @Test
  void neitherAnErasureNorAnExportNorAWithdrawalBringsThemBack() {
    shell.write("stop.csv", "").expect(3, "run --date 2025-03-12");

    shell.expect(0, "forget --id somebody-else");
    assertThat(shell.expect(1, "forget --id " + picked.get(9))).contains("block list");
    shell.expect(3, "export --table contacts --out " + shell.path("today.csv"));
    assertThat(column(shell.csv("calls.csv"), "entity_id")).isEqualTo(picked.subList(4, 20));

    shell.write("stop.csv", "customer\n" + String.join("\n", picked.subList(0, 4)));
    shell.expect(0, "run --date 2025-03-13");
    shell.write("stop.csv", "").expect(3, "run --date 2025-03-13");
    assertThat(shell.expect(3, "withdraw --date 2025-03-13")).contains("block_list");
    assertThat(shell.csv("calls.csv")).isEmpty();
  }

  @Test
  void oneIdOfTheRightKindDoesNotVouchForTheRest() {
    shell.write("stop.csv", "customer\ncust1\n" + String.join("\n", picked).replace("cust", ""));

    assertThat(shell.expect(3, "run --date 2025-03-13")).contains("would block nobody");
  }
}
