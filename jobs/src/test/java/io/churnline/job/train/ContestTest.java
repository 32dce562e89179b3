package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On simulated customers, whose true risks are known. */
@Tag("slow")
class ContestTest {
  private static final Pattern AUCS = Pattern.compile("AUC (\\S+) against (\\S+)");

  @TempDir Path folder;

  @Test
  void aModelThatKnowsItsCustomersByHeartGainsNothingByIt() {
    Random random = new Random(71);
    StringBuilder csv = new StringBuilder("id,start,end,a,b,c\n");
    for (int id = 0; id < 2500; id++) {
      double a = random.nextGaussian();
      // The true hazard has an AUC near 0.65.
      long days = 1 + (long) (-Math.log(random.nextDouble()) * 400 / Math.exp(a / 2));
      LocalDate start = LocalDate.of(2024, 1, 1).plusDays(random.nextInt(330));
      LocalDate end = start.plusDays(days);
      csv.append(
          "c%s,%s,%s,%s,%s,%s\n"
              .formatted(
                  id,
                  start,
                  end.isAfter(LocalDate.of(2025, 3, 31)) ? "" : end,
                  a,
                  random.nextGaussian(),
                  random.nextGaussian()));
    }
    Shell shell =
        new Shell(folder)
            .write("billing.csv", csv.toString())
            .define(
                """
        sources:
          billing: {kind: periods, path: billing.csv, id: id, start: start, end: end, fixed: [a, b, c]}
        churn: {subscription: billing, horizon: 90}
        train: {history: 140, models: [{family: xgboost, grid: {trees: 40, step_size: 0.3, max_depth: 7}}]}
        """);
    shell.expect(0, "ingest --date 2025-03-31");

    shell.expect(0, "train --catch-up --date 2025-03-01");
    shell.expect(0, "promote");
    shell.expect(0, "train --catch-up --date 2025-03-08");
    shell.expect(0, "promote");
    shell.expect(0, "train --catch-up --date 2025-03-15");

    String listed = shell.expect(0, "models").replaceAll("\\s+", " ");
    List<Double> aucs =
        AUCS.matcher(listed)
            .results()
            .flatMap(found -> Stream.of(found.group(1), found.group(2)))
            .map(Double::valueOf)
            .toList();
    assertThat(aucs).as(listed).isNotEmpty().allMatch(auc -> auc < 0.72);
  }

  @Test
  void aChallengerThatHasLearntANewChurnRateGoesLiveAlthoughItRanksWorse() {
    Shell shell =
        new Shell(folder)
            .define(
                """
        sources: {s: {path: "in/{date}.csv", id: id}}
        churn: {label: left}
        train: {every: 1, folds: 2, models: [{family: xgboost, grid: {trees: 20, step_size: 0.3, max_depth: 3}}]}
        quality: {accept: [2025-03-02]}
        """);
    shell.write("in/2025-03-01.csv", customers(0, 12_000, 0.3)).expect(0, "run --date 2025-03-01");

    String said =
        shell
            .write("in/2025-03-02.csv", customers(20_000, 4_000, 0.06))
            .expect(0, "run --date 2025-03-02");

    assertThat(
            shell.export("").stream()
                .mapToDouble(row -> Double.parseDouble(row.get("prediction")))
                .average()
                .orElseThrow())
        .as(said)
        .isCloseTo(0.06, within(0.012));
    assertThat(said.replaceAll("\\s+", " ")).contains("accepted: log loss", "it is better");
  }

  private static String customers(int first, int count, double churn) {
    Random random = new Random(72 + first);
    StringBuilder csv = new StringBuilder("id,x,y,z,left\n");
    for (int id = first; id < first + count; id++) {
      double x = random.nextDouble();
      csv.append(
          "c%s,%s,%s,%s,%s\n"
              .formatted(
                  id,
                  x,
                  random.nextDouble(),
                  random.nextDouble(),
                  random.nextDouble() < 2 * x * churn));
    }
    return csv.toString();
  }
}
