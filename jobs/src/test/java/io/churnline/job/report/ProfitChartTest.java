package io.churnline.job.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.SplittableRandom;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ProfitChartTest {
  private static final LocalDate TODAY = LocalDate.of(2025, 6, 30);

  /** Simulated subscribers pay 20 a month. Those on trial, who are flagged, stay for 4 months. */
  @Test
  void aSubscriberIsWorthThePaymentsToCome(@TempDir Path folder) {
    SplittableRandom random = new SplittableRandom(19);
    StringBuilder billing = new StringBuilder("user,start,end,amount,plan\n");
    for (int i = 0; i < 4_000; i++) {
      boolean trial = i % 4 > 0;
      LocalDate start = TODAY.minusDays(random.nextInt(240));
      LocalDate end = start.plusDays(1 + (long) (random.nextExponential() * (trial ? 122 : 3_000)));
      billing.append(
          "u%d,%s,%s,20,%s\n"
              .formatted(i, start, end.isAfter(TODAY) ? "" : end, trial ? "trial" : "paid"));
    }
    Shell shell =
        new Shell(folder)
            .write("billing.csv", billing.toString())
            .define(
                """
                sources:
                  billing: {kind: periods, path: billing.csv, id: user, start: start, end: end, amount: amount, fixed: [plan]}
                churn: {subscription: billing, horizon: 30}
                train: {models: [logistic_regression], flag: {recall: 0.9}}
                """);

    shell.expect(0, "run --date " + TODAY);

    String report = shell.read("lake/p/reports/" + TODAY + ".html");
    String input = StringUtils.substringAfter(report, "<input name=\"value\"");
    assertThat(Double.valueOf(StringUtils.substringBetween(input, "value=\"", "\"")))
        .isCloseTo(80, withinPercentage(15));
    assertThat(report).contains("the peak is no evidence");
  }
}
