package io.churnline.job.periods;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class StatusWithoutEndTest {
  private static final String HEADER = "id,customer,started,ended,Status\n";
  private static final String PIPELINE =
"""
sources:
  billing: {path: "%s", id: customer, key: id, start: started, end: ended%s}
churn: {subscription: billing, horizon: 10, grace: 0}
""";
  @TempDir Path folder;

  private static Map<String, String> labels(Shell shell, String date) {
    return shell.export("--table labels --date " + date).stream()
        .collect(Collectors.toMap(row -> row.get("entity_id"), row -> row.get("label")));
  }

  @Test
  void oneExportGivesWhoeverStoppedOnAnUnknownDayNoLabelAndNoScore() {
    String rows =
        HEADER
            +
"""
1,paying,2025-01-01,,active
2,late,2025-01-01,,past_due
3,left,2025-01-01,2025-03-05,canceled
4,unpaid,2025-01-01,,active
5,paused,2025-01-01,,Paused
6,upgraded,2025-01-01,2025-03-05,canceled
7,upgraded,2025-03-05,,unpaid
8,two,2025-01-01,,active
9,two,2025-02-01,,unpaid
""";
    Shell shell =
        new Shell(folder)
            .define(PIPELINE.formatted("in.csv", ", through: 2025-03-31"))
            .write("in.csv", rows);
    String run = "features --catch-up --from 2025-03-01 --to 2025-03-11";
    shell.expect(0, run);
    shell.write("in.csv", rows.replace("unpaid,2025-01-01,,active", "unpaid,2025-01-01,,unpaid"));
    shell.expect(0, "ingest --date 2025-03-11");

    assertThat(shell.expect(0, run)).contains("Status, 4 periods have stopped");

    assertThat(labels(shell, "2025-03-01"))
        .isEqualTo(Map.of("paying", "0", "late", "0", "left", "1", "two", "0"));
    assertThat(shell.export("--table features"))
        .extracting(row -> row.get("entity_id"))
        .containsOnly("paying", "late", "two");
    assertThat(shell.expect(0, "check")).contains("Status, 4 periods have stopped");
  }

  @Test
  void datedExportsShowWhenSomeoneStoppedPayingAndThatSomeoneWonBackHadLeft() {
    Shell shell = new Shell(folder).define(PIPELINE.formatted("in/{date}.csv", ""));
    for (int day = 1; day <= 16; day++) {
      shell.write(
          "in/2025-03-%02d.csv".formatted(day),
          HEADER
              + "1,paying,2025-01-01,,active\n"
              + "2,unpaid,2025-01-01,,"
              + (day < 12 ? "active\n" : "unpaid\n")
              + "3,won back,2025-01-01,"
              + (day < 8 || day > 14 ? ",active\n" : "2025-03-08,cancelled\n"));
    }

    shell.expect(0, "features --catch-up --from 2025-03-01 --to 2025-03-16");

    assertThat(labels(shell, "2025-03-01"))
        .isEqualTo(Map.of("paying", "0", "unpaid", "0", "won back", "1"));
    assertThat(labels(shell, "2025-03-02")).containsEntry("unpaid", "1");
    assertThat(shell.export("--table features"))
        .extracting(row -> row.get("entity_id"))
        .containsOnly("paying", "won back");
  }
}
