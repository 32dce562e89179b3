package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class ChanceModelTest {
  private static final String RUN = "run --date 2025-03-01";
  private static final String CHURN =
      "churn: {label: left}\ntrain: {models: [logistic_regression]}";
  private static final String AMOUNT =
      "amount: {target: cost, goal: mean}\ntrain: {models: [linear_regression]}";
  @TempDir Path folder;

  /** Simulated customers whose outcomes follow x as strongly as the signal says. */
  private Shell customers(String target, double signal, int seed) {
    Random random = new Random(seed);
    StringBuilder csv =
        new StringBuilder("id,x,y," + (target.equals(CHURN) ? "left" : "cost") + "\n");
    for (int i = 0; i < 2_000; i++) {
      double x = random.nextGaussian();
      double outcome = signal * x + random.nextGaussian();
      csv.append(
          "c"
              + i
              + ","
              + x
              + ","
              + random.nextDouble()
              + ","
              + (target.equals(CHURN) ? (Object) (outcome > 0.5) : (Object) Math.exp(outcome))
              + "\n");
    }
    return new Shell(folder)
        .write("in.csv", csv.toString())
        .define("sources: {s: {path: in.csv, id: id}}\n" + target);
  }

  @ParameterizedTest
  @ValueSource(strings = {CHURN, AMOUNT})
  void aModelOfNoiseIsHeldBack(String target) {
    Shell shell = customers(target, 0, 1);

    assertThat(shell.expect(0, RUN)).contains("held back", "not clearly better than chance");
    assertThat(shell.expect(2, "export --out " + shell.path("out.csv"))).contains("no scores");
  }

  @ParameterizedTest
  @ValueSource(strings = {CHURN, AMOUNT})
  void aWeakButRealSignalGoesLive(String target) {
    Shell shell = customers(target, 0.15, 1);

    shell.expect(0, RUN);

    assertThat(shell.export("")).hasSize(2_000);
  }

  @Test
  void promotingOneOverrulesThatForLaterModelsToo() {
    Shell shell = customers(CHURN, 0, 1);
    shell.expect(0, RUN);

    shell.expect(0, "promote");
    shell.expect(0, RUN);

    assertThat(shell.export("")).hasSize(2_000);
    assertThat(customers(CHURN, 0, 2).expect(0, "run --date 2025-03-02")).contains("accepted");
  }

  @Test
  void theModelBeforeItGoesOnScoring() {
    Shell shell = customers(CHURN, 1, 1);
    shell.expect(0, RUN);
    String live = shell.export("").get(0).get("model_id");

    customers(CHURN, 0, 1).expect(0, "run --date 2025-03-02");

    assertThat(shell.export("--date 2025-03-02").get(0)).containsEntry("model_id", live);
  }
}
