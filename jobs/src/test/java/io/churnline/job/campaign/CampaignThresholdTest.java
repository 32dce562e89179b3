package io.churnline.job.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Simulated subscribers with lasting risks, and a contact that does nothing. The flagged are picked
 * on the day before the dates that validate the second model, so only their controls are left
 * there.
 */
@Tag("slow")
@Tag("long")
class CampaignThresholdTest {
  private static final LocalDate FIRST = LocalDate.of(2024, 1, 1);
  // 60% of the leavers have a true risk above this.
  private static final double TRUE_THRESHOLD = 0.126;
  private static final Pattern THRESHOLD = Pattern.compile("probabilities from (\\S+),");
  private static final String BILLING =
      """
      sources:
        billing: {kind: periods, path: billing.csv, id: id, start: start, end: end, fixed: [a]}
      churn: {subscription: billing, horizon: 14, grace: 0}
      train: {every: 365, history: 35, flag: {recall: 0.6}, models: [logistic_regression]}
      campaign: {start: 2024-04-01, control: 0.2}
      """;

  @Test
  void aCampaignLeavesTheThresholdWhereItWas(@TempDir Path folder) {
    Shell shell = new Shell(folder).write("billing.csv", subscribers()).define(BILLING);
    shell.expect(0, "ingest --date 2024-04-26");
    double before = threshold(shell.expect(0, "train --catch-up --verbose --date 2024-03-31"));
    shell.expect(0, "score --catch-up --date 2024-04-03");

    String said = shell.expect(0, "train --catch-up --retrain --verbose --date 2024-04-26");

    assertThat(before).isCloseTo(TRUE_THRESHOLD, within(0.025));
    assertThat(threshold(said)).as(said).isCloseTo(TRUE_THRESHOLD, within(0.025));
  }

  private static double threshold(String said) {
    Matcher found = THRESHOLD.matcher(said);
    assertThat(found.find()).as(said).isTrue();
    return Double.parseDouble(found.group(1));
  }

  /** As many join as leave, so the mix of risks is steady. */
  private static String subscribers() {
    Random random = new Random(91);
    StringBuilder csv = new StringBuilder("id,start,end,a\n");
    LocalDate last = LocalDate.of(2024, 4, 26);
    for (int seat = 0; seat < 16_000; seat++) {
      double a = random.nextGaussian();
      LocalDate start = FIRST.minusDays(random.nextInt(200));
      while (!start.isAfter(last)) {
        LocalDate end =
            start.plusDays(1 + (long) (-Math.log(random.nextDouble()) * 200 / Math.exp(a)));
        csv.append(
            "c%s_%s,%s,%s,%s\n".formatted(seat, start, start, end.isAfter(last) ? "" : end, a));
        start = end;
      }
    }
    return csv.toString();
  }
}
