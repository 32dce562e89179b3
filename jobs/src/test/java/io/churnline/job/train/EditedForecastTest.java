package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Words;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pipelines whose lists have had their outcomes. Only a customer's a says who leaves. */
@Tag("slow")
class EditedForecastTest {
  private static final int CUSTOMERS = 900;
  private static final LocalDate FIRST_DAY = LocalDate.of(2025, 2, 1);
  private static final LocalDate LAST_DAY = LocalDate.of(2025, 3, 31);
  private static final String TRAIN =
      "train: {every: 28, history: 28, models: [logistic_regression]%s}\n";
  private static final String TRAITS = "  traits: {path: traits.csv, id: id, fixed: [a, b]}\n";
  private static final String SUBSCRIPTIONS =
      """
      sources:
        billing: {kind: periods, path: billing.csv, id: id, start: start, end: end, through: 2025-03-31}
      %schurn: {subscription: billing, horizon: 7, grace: 0}
      """;
  private static final String LOG =
      """
      sources:
        log: {path: log.csv, id: id, time: at}
      %schurn: {horizon: 7, event: "page = 'cancel'"}
      campaign: {start: 2025-03-13, control: 0.5}
      """;

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void writeCustomers() {
    Random random = new Random(27);
    StringBuilder traits = new StringBuilder("id,a,b\n");
    StringBuilder billing = new StringBuilder("id,start,end\n");
    StringBuilder log = new StringBuilder("id,at,page\n");
    for (int id = 0; id < CUSTOMERS; id++) {
      double a = random.nextGaussian();
      LocalDate start = FIRST_DAY.plusDays(random.nextInt(50));
      LocalDate end =
          start.plusDays(1 + (long) (-Math.log(random.nextDouble()) * 60 / Math.exp(1.5 * a)));
      traits.append("c%s,%s,%s\n".formatted(id, a, random.nextGaussian()));
      billing.append("c%s,%s,%s\n".formatted(id, start, end.isAfter(LAST_DAY) ? "" : end));
      for (LocalDate day : new Dates(start, Collections.min(List.of(end, LAST_DAY))).each()) {
        if (day.equals(end) || day.equals(start) || random.nextInt(3) == 0) {
          log.append(
              "c%s,%sT10:00:00,%s\n".formatted(id, day, day.equals(end) ? "cancel" : "home"));
        }
      }
    }
    shell =
        new Shell(folder)
            .write("traits.csv", traits.toString())
            .write("billing.csv", billing.toString())
            .write("log.csv", log.toString());
  }

  private String score(int code, String yaml, String date) {
    return shell
        .define(yaml)
        .expect(code, "score --catch-up --date " + date)
        .replaceAll("\\s+", " ");
  }

  @Test
  void aDroppedSourceLosesToTheOldListsAndStaysBehindOnceTheyAreTooOld() {
    String before = SUBSCRIPTIONS.formatted(TRAITS) + TRAIN.formatted("");
    String after = SUBSCRIPTIONS.formatted("") + TRAIN.formatted("");
    score(0, before, "2025-03-13");
    List<Map<String, String>> list = shell.export("");

    String said = score(3, after, "2025-03-20");

    Map<String, Double> labels = new HashMap<>();
    shell
        .csv("billing.csv")
        .forEach(
            row ->
                labels.put(
                    row.get("id"),
                    row.get("end") != null && row.get("end").compareTo("2025-03-20") <= 0
                        ? 1.0
                        : 0));
    double trueAuc =
        ScoreCounts.of(
                list.stream()
                    .mapToDouble(row -> Double.parseDouble(row.get("prediction")))
                    .toArray(),
                list.stream().mapToDouble(row -> labels.get(row.get("entity_id"))).toArray())
            .rocAuc();
    assertThat(said)
        .contains(Words.format("against %.3f for 2025-03-13", trueAuc))
        .contains(
            "on %d recent rows that neither was fitted on: it is worse".formatted(list.size()));
    assertThat(score(3, after, "2025-03-31 --retrain")).contains("still behind");
  }

  @Test
  void aCampaignKeepsItsListThroughANarrowerCohortAndLosesItWithItsSource() {
    String settings = LOG.formatted(TRAITS) + TRAIN.formatted(", flag: {budget: 20}");
    String cohort = "cohort: {min_tenure: 5}\n";
    score(0, settings, "2025-03-13");

    assertThat(score(0, settings + cohort, "2025-03-24"))
        .contains("accepted: after an edit", "that neither was fitted on");
    assertThat(score(3, settings.replace(TRAITS, "") + cohort, "2025-03-25"))
        .contains("for 2025-03-24", "each in its own validation: it is worse");
  }
}
