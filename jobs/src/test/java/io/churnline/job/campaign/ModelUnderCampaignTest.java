package io.churnline.job.campaign;

import static io.churnline.cli.ShopShell.column;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.churnline.cli.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A simulated business that never changes: 65% of its customers are on trial, and hold nearly all
 * the leavers. They are picked on days 23 and 30, and rest in between. Nobody is really contacted.
 */
@Tag("slow")
class ModelUnderCampaignTest {
  private static final String YAML =
      """
      sources: {log: {path: in, id: user, time: at}}
      churn: {event: "page = 'cancel'", horizon: 7}
      features: {auto: false, aggregates: {tariff: {last: plan, windows: [all]}}}
      protected: [gender]
      train: {every: 60, models: [logistic_regression], flag: {recall: 0.9}}
      campaign: {start: %s, control: 0.2}
      """
          .formatted(day(23));

  private static Shell shell;

  private static LocalDate day(int number) {
    return LocalDate.of(2025, 1, 1).plusDays(number - 1);
  }

  @BeforeAll
  static void run(@TempDir Path folder) {
    shell = new Shell(folder).define(YAML);
    SplittableRandom random = new SplittableRandom(83);
    int[] ids = IntStream.range(0, 1_000).toArray();
    for (int day = 1; day <= 40; day++) {
      StringBuilder file = new StringBuilder("user,at,plan,gender,page\n");
      for (int place = 0; place < ids.length; place++) {
        boolean trial = place < 650;
        boolean leaves = random.nextDouble() < (trial ? 0.04 : 0.002);
        String gender = place % 2 == 0 ? "f" : "m";
        file.append(
            String.join(
                ",",
                "c" + ids[place],
                "" + day(day),
                trial ? "trial" : "paid",
                gender,
                leaves ? "cancel\n" : "home\n"));
        ids[place] += leaves ? ids.length : 0;
      }
      shell.write("in/" + day(day) + ".csv", file.toString());
    }
    shell.expect(0, "score --catch-up --date " + day(23));
    shell.expect(0, "score --catch-up --date " + day(30));
    shell.expect(0, "score --catch-up --date " + day(33));
    shell.expect(0, "train --catch-up --retrain --date " + day(40));
    shell.run("promote");
    shell.expect(0, "run --date " + day(40));
  }

  private static JsonNode status() throws IOException {
    return new ObjectMapper().readTree(shell.expect(0, "status --json"));
  }

  @Test
  void aNewModelKnowsTheWholeCohort() throws IOException {
    assertThat(status().at("/live_model/as_of_date").asText()).isEqualTo("" + day(40));
    assertThat(status().at("/monitoring/drift/score_psi").asDouble()).isLessThan(0.02);
    assertThat(column(shell.export("--date " + day(40)), "reason_1"))
        .noneMatch(reason -> reason != null && reason.contains("usually paid"));
  }

  @Test
  void aLeaverWhoWasRestingIsNotMissed() throws IOException {
    JsonNode realised = status().at("/monitoring/realised");

    assertThat(realised.get("date").asText()).isEqualTo("" + day(33));
    assertThat(realised.at("/figures/recall").asDouble()).isBetween(0.9, 1.0);
  }

  @Test
  void norInTheProtectedGroups() {
    String report = shell.read("lake/p/reports/" + day(40) + ".html");
    String table =
        report.substring(report.indexOf("Leavers flagged", report.indexOf("Calibration by group")));
    List<Double> shares =
        Pattern.compile(">([\\d.]+)%<")
            .matcher(table.substring(0, table.indexOf("</table>")))
            .results()
            .map(match -> Double.valueOf(match.group(1)))
            .toList();

    // Each of the two rows has the mean risk, the share who left, and the leavers flagged.
    assertThat(List.of(shares.get(2), shares.get(5))).allMatch(share -> share > 85);
  }
}
