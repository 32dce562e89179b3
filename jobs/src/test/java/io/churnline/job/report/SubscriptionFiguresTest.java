package io.churnline.job.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.churnline.cli.Shell;
import io.churnline.cli.simulate.SteadyBusiness;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A simulated business with contracts, through every job. */
@Tag("slow")
class SubscriptionFiguresTest {
  private static final LocalDate DATE = LocalDate.parse("2025-06-30");
  private static final SteadyBusiness.Rates RATES = new SteadyBusiness.Rates(0.45, 0.03, 0.06);

  @TempDir Path folder;

  private static double sum(List<Map<String, String>> rows, String column) {
    return rows.stream().mapToDouble(row -> Double.parseDouble(row.get(column))).sum();
  }

  @Test
  void contractsWithNoticeHaveTheirRiskAndTheReportAddsItUp() throws IOException {
    new SteadyBusiness(folder, 6, DATE.minusDays(540), DATE, 71).at(RATES).exportOn(DATE);
    Shell shell =
        new Shell(folder)
            .define(
                """
                sources:
                  billing: {path: billing.csv, id: customer, key: subscription, start: start_date,
                            end: ended_at, notice: canceled_at, amount: mrr, fixed: [plan]}
                churn: {subscription: billing, horizon: 30}
                train: {models: [logistic_regression]}
                """);
    shell.expect(0, "run --date " + DATE);

    List<Map<String, String>> billing = shell.csv("billing.csv");
    Set<String> contracts =
        billing.stream()
            .filter(row -> row.get("plan").equals("contract"))
            .map(row -> row.get("customer"))
            .collect(Collectors.toSet());
    Predicate<Map<String, String>> onContract = row -> contracts.contains(row.get("entity_id"));
    List<Map<String, String>> labels =
        shell.export("--table labels --from 2024-01-01 --to " + DATE).stream()
            .filter(onContract)
            .toList();
    List<Map<String, String>> scores = shell.export("");
    List<Map<String, String>> ofContracts = scores.stream().filter(onContract).toList();
    int monthly = scores.size() - ofContracts.size();
    assertThat(sum(labels, "label") / labels.size()).isCloseTo(0.06, withinPercentage(12));
    assertThat(sum(ofContracts, "prediction") / ofContracts.size())
        .isCloseTo(0.06, withinPercentage(20));
    assertThat(sum(scores, "value_at_risk"))
        .isCloseTo(0.06 * 200 * ofContracts.size() + 0.03 * 20 * monthly, withinPercentage(20));
    assertThat(sum(scores, "prediction"))
        .isCloseTo(0.06 * ofContracts.size() + 0.03 * monthly, withinPercentage(20));

    List<Map<String, String>> inForce =
        billing.stream().filter(row -> row.get("ended_at") == null).toList();
    String report = shell.read("lake/p/reports/" + DATE + ".html").replaceAll("<[^>]*>|\\s|,", "");
    assertThat(report)
        .contains(
            "Customersscored" + scores.size(),
            "Expectedtoleave" + Math.round(sum(scores, "prediction")),
            "Monthlyrevenueatrisk" + Math.round(sum(scores, "value_at_risk")),
            "Subscribers" + inForce.size(),
            "Monthlyrevenueinforce" + Math.round(sum(inForce, "mrr")),
            "Havegivennotice" + (inForce.size() - scores.size()),
            "Recordsin" + billing.size());
  }
}
