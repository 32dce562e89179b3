package io.churnline.job.periods;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.Shell;
import io.churnline.support.Json;
import io.churnline.testing.StoredLake;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Giving notice is leaving, through the command line. All data is simulated. */
@Tag("slow")
class GivingNoticeTest {
  private static final String PIPELINE =
      """
      sources:
        billing: {path: "%s", id: customer, key: id, start: started, end: ended, notice: asked%s}
      churn: {subscription: billing, horizon: 30, grace: 7, except: "cause = 'moved'"}
      train: {history: 7}
      """;
  private static final String HEADER = "id,customer,started,asked,ended,cause\n";

  @TempDir Path folder;

  private static Map<String, String> labels(Shell shell, String date) {
    return shell.export("--table labels --date " + date).stream()
        .collect(Collectors.toMap(row -> row.get("entity_id"), row -> row.get("label")));
  }

  private static double sum(List<Map<String, String>> rows, String column) {
    return rows.stream().mapToDouble(row -> Double.parseDouble(row.get(column))).sum();
  }

  private static List<Map<String, String>> onContract(List<Map<String, String>> scores) {
    return scores.stream().filter(row -> Double.parseDouble(row.get("value")) == 200).toList();
  }

  private static String monitoring(Shell shell) {
    return Json.read(shell.expect(0, "status --json"), JsonNode.class).get("monitoring").toString();
  }

  @Test
  void theLabelGoesByTheNoticeAndFollowsItsCause() {
    String rows =
        HEADER
            + """
            1,yearly,2025-01-01,2025-04-10,2025-12-31,price
            2,changes,2025-01-01,2025-04-10,2025-04-10,
            3,changes,2025-04-12,,,
            4,later,2025-01-01,2025-05-01,,
            5,no end yet,2025-01-01,2025-04-30,,
            6,had asked,2025-01-01,2025-03-31,2025-04-20,
            7,never open,2025-02-01,2025-01-15,,
            """;
    Shell shell =
        new Shell(folder)
            .define(PIPELINE.formatted("in.csv", ", through: 2025-05-07"))
            .write("in.csv", rows);
    shell.expect(0, "features --catch-up --date 2025-05-07");
    assertThat(labels(shell, "2025-03-31"))
        .isEqualTo(Map.of("yearly", "1", "changes", "0", "later", "0", "no end yet", "1"));
    assertThat(shell.expect(0, "check"))
        .contains("6 periods have a date in asked. In 1 it is not after the start");

    shell.write("in.csv", rows.replace("price", "moved"));
    shell.expect(0, "ingest --date 2025-05-07");
    shell.expect(0, "features --catch-up --date 2025-05-07");
    assertThat(labels(shell, "2025-03-31")).containsOnlyKeys("changes", "later", "no end yet");
  }

  @Test
  void datedExportsShowForHowLongAWithdrawnNoticeStood() {
    Shell shell = new Shell(folder).define(PIPELINE.formatted("in/{date}.csv", ""));
    for (String date : List.of("03-31", "04-10", "04-16", "04-20", "04-30", "05-07")) {
      String briefly = date.equals("04-10") ? "2025-04-10" : "";
      String forWeeks = List.of("04-10", "04-16", "04-20").contains(date) ? "2025-04-10" : "";
      shell.write(
          "in/2025-" + date + ".csv",
          HEADER
              + "1,thought again,2025-01-01,%s,,\n2,won back,2025-01-01,%s,,\n3,gone,2024-01-01,,2024-02-01,price\n"
                  .formatted(briefly, forWeeks));
    }
    shell.expect(0, "features --catch-up --date 2025-05-07");
    assertThat(labels(shell, "2025-03-31"))
        .isEqualTo(Map.of("thought again", "0", "won back", "1"));
  }

  @Test
  void aLakeThatLearntFromStopsAloneIsLabelledAndTrainedAnew() throws IOException {
    Shell shell = StoredLake.copy("format-1-notice", folder);
    List<Map<String, String>> released = shell.export("--date 2025-03-16");
    assertThat(sum(onContract(released), "prediction") / onContract(released).size())
        .isLessThan(0.01);

    assertThat(shell.expect(0, "run --date 2025-03-17"))
        .contains("accepted: the first with these settings");
    List<Map<String, String>> scores = onContract(shell.export("--date 2025-03-17"));
    // They give notice after 45 days on average.
    assertThat(sum(scores, "prediction") / scores.size())
        .isCloseTo(1 - Math.exp(-14 / 45.0), within(0.08));
    Map<String, String> notices = new HashMap<>();
    shell
        .csv("in/subscriptions.csv")
        .forEach(row -> notices.put(row.get("customer"), row.get("asked")));
    assertThat(shell.export("--table labels --from 2025-01-01 --to 2025-03-01"))
        .hasSizeGreaterThan(1000)
        .allSatisfy(
            row -> {
              String asked = notices.get(row.get("entity_id"));
              LocalDate last = LocalDate.parse(row.get("as_of_date")).plusDays(14);
              assertThat(row)
                  .containsEntry(
                      "label", asked == null || LocalDate.parse(asked).isAfter(last) ? "0" : "1");
            });
    assertThat(shell.export("--date 2025-03-16")).isEqualTo(released);
    assertThat(monitoring(shell))
        .as("the old list is judged by neither label")
        .doesNotContain("2025-02-27");
    assertThat(shell.run("promote --model " + released.get(0).get("model_id")).code()).isEqualTo(2);
  }
}
