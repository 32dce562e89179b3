package io.churnline.job.campaign;

import static io.churnline.cli.ShopShell.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class BothArmsTest {
  @Test
  void aCustomerInBothArmsIsNamedAndLeftOutAndARepeatedOneCountsOnce(@TempDir Path folder) {
    SplittableRandom random = new SplittableRandom(5);
    StringBuilder past = new StringBuilder("user,complaints,offer,left\n");
    for (int i = 0; i < 400; i++) {
      int complaints = random.nextInt(5);
      boolean left = random.nextDouble() < 0.1 + 0.18 * complaints;
      past.append("u%d,%d,%s,%b\n".formatted(i, complaints, i % 2 == 0 ? "none" : "call", left));
    }
    Shell shell =
        new Shell(folder)
            .write("past.csv", past + "u0,1,call,true\nu1,1,mail,true\nu2,1,none,true\n")
            .define(
                """
                sources: {rows: {path: past.csv, id: user}}
                churn: {label: left, treatment: offer, control: none}
                train: {folds: 2, models: [logistic_regression]}
                """);

    String said = shell.expect(0, "train --catch-up --date 2025-03-01");

    assertThat(said)
        .contains("1 customer", "both arms", "Of 200 in the contact", "of 199 left alone");
    assertThat(column(shell.export("--table rejects"), "reason"))
        .containsExactlyInAnyOrder(
            "duplicate: the customer's rows are in different arms of the experiment",
            "duplicate",
            "duplicate");
  }
}
