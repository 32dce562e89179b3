package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.testing.SimulatedShop;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ChangeOfTargetTest {
  private static final String LOG =
"""
sources: {orders: {path: orders.csv, id: user, time: at}}
features: {windows: [7], aggregates: {visits: {count: "*"}, spent: {sum: amount}}}
publish: [{path: out.csv}]
""";
  private static final String CHURN =
      LOG + "churn: {horizon: 3}\ntrain: {history: 14, models: [logistic_regression]}";
  private static final String SPEND =
      LOG + "amount: {sum: amount, horizon: 3}\ntrain: {history: 14, models: [linear_regression]}";
  private static final List<String> OF_CHURN = List.of("flagged");
  private static final List<String> OF_AMOUNTS = List.of("low", "high");
  @TempDir Path folder;

  private static void assertPublishes(Shell shell, String date, List<String> own) {
    shell.expect(0, "run --date " + date);
    assertThat(shell.read("out.csv"))
        .startsWith(
            "entity_id,as_of_date,prediction,rank,model_id,"
                + String.join(",", own)
                + ",reason_1,reason_2,reason_3");
    assertThat(shell.csv("out.csv"))
        .isNotEmpty()
        .isEqualTo(shell.export(""))
        .allSatisfy(
            row -> assertThat(row).hasSize(8 + own.size()).containsEntry("as_of_date", date))
        .allSatisfy(row -> assertThat(row.get(own.get(0))).isNotNull());
    shell.expect(0, "status");
  }

  @Test
  void fromChurnToSpendAndBackEachRunPublishesItsOwnColumns() {
    Shell shell = new Shell(folder).write("orders.csv", SimulatedShop.orders()).define(CHURN);
    shell.expect(0, "run --date 2025-02-17");
    assertPublishes(shell, "2025-02-20", OF_CHURN);
    List<Map<String, String>> first = shell.export("");

    assertPublishes(shell.define(SPEND), "2025-02-21", OF_AMOUNTS);
    assertThat(shell.expect(0, "status")).doesNotContain("AUC");
    assertThat(shell.export("--date 2025-02-20")).isEqualTo(first);
    assertPublishes(shell, "2025-02-24", OF_AMOUNTS);

    assertPublishes(shell.define(CHURN), "2025-02-24", OF_CHURN);
    assertThat(shell.expect(0, "status")).doesNotContain("MAE");
  }

  @Test
  void aCampaignsColumnsDoNotFollowToTheNextTarget() {
    Shell shell = new Shell(folder).write("orders.csv", SimulatedShop.orders());
    shell.define(CHURN + "\ncampaign: {start: 2025-02-17}").expect(0, "run --date 2025-02-17");

    assertPublishes(shell.define(SPEND), "2025-02-21", OF_AMOUNTS);
  }

  @Test
  void aTableMayGoFromAnAmountToALabel() {
    String table =
        "sources: {s: {path: in.csv, score: in.csv, id: user, ignore: [%s]}}\npublish: [{path: out.csv}]\n";
    Shell shell =
        new Shell(folder)
            .write(
                "in.csv",
                SimulatedShop.table(
                    "x,cost,left",
                    i -> "%d,%d,%b".formatted(i % 10, i % 10 + i % 7, i % 10 + i % 13 > 11)));

    assertPublishes(
        shell.define(
            table.formatted("left")
                + "amount: {target: cost}\ntrain: {models: [linear_regression]}"),
        "2025-03-01",
        OF_AMOUNTS);
    assertPublishes(
        shell.define(
            table.formatted("cost")
                + "churn: {label: left}\ntrain: {models: [logistic_regression]}"),
        "2025-03-02",
        OF_CHURN);
  }
}
