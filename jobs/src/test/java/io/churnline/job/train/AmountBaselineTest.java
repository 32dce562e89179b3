package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a model of simulated amounts is compared with. */
@Tag("slow")
class AmountBaselineTest {
  private static final String TRAIN =
      "\ntrain: {models: [{family: xgboost, grid: {trees: 20, step_size: 0.3, max_depth: 2}}]}";

  @TempDir Path folder;

  @Test
  void aModelOfTheMeanMustBeatTheMean() {
    Random random = new Random(81);
    StringBuilder csv = new StringBuilder("id,x,cost\n");
    for (int id = 0; id < 1000; id++) {
      // It tells which claims are small, and nothing of the few that make the total.
      double x = random.nextDouble();
      csv.append("c%s,%s,%s\n".formatted(id, x, id % 5 == 0 ? 1000 : x));
    }
    Shell shell =
        new Shell(folder)
            .write("in.csv", csv.toString())
            .define(
                "sources: {s: {path: in.csv, id: id}}\namount: {target: cost, goal: mean}" + TRAIN);

    String said = shell.expect(0, "run --date 2025-03-01").replaceAll("\\s+", " ");

    assertThat(said)
        .contains("the mean is off by")
        .containsPattern("better than (the mean|chance)");
  }

  @Test
  void futureSpendIsComparedWithTheLastHorizonAndItsTotalCanFail() {
    StringBuilder csv = new StringBuilder("id,at,paid\n");
    LocalDate last = LocalDate.of(2025, 3, 13);
    for (int back = 0; back < 84; back++) {
      for (int id = 1; id <= 40; id++) {
        // Prices were halved for the days of the last two labels.
        csv.append("c%s,%s,%s\n".formatted(id, last.minusDays(back), back < 14 ? id : 2 * id));
      }
    }
    Shell shell =
        new Shell(folder)
            .write("in.csv", csv.toString())
            .define(
                "sources: {s: {path: in.csv, id: id, time: at}}\namount: {sum: paid, horizon: 7}"
                    + TRAIN);

    String said = shell.expect(0, "run --verbose --date " + last).replaceAll("\\s+", " ");

    // On one of the two dates it is off by 7 days of 20.5 on average, and on the other it is right.
    assertThat(said).contains("the spend of the last 7 days is off by 71.75");
    double total =
        Double.parseDouble(
            Pattern.compile("predicted over true total ([\\d.]+)")
                .matcher(said)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1));
    assertThat(total).as(said).isCloseTo(1.6, within(0.45));
  }
}
