package io.churnline.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CheckAgreesWithRunTest {
  private static final String ORDERS =
"""
sources:
  orders: {path: in.csv, id: user, time: at%s}
""";
  private Shell shell;

  @BeforeEach
  void orders(@TempDir Path folder) {
    shell =
        new Shell(folder)
            .write("in.csv", "user,at,quantity,unit_price,page\n1,2025-03-01,2,3.5,Home\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"check", "run --dry-run --date 2025-03-01", "run --date 2025-03-01"})
  void everyBrokenExpressionIsReportedAtOnce(String command) {
    shell.define(
        ORDERS.formatted(", filter: quantity >")
            +
"""
churn: {event: "pgae = 'Bye'", horizon: 7}
cohort: {used: {event: page}}
features:
  windows: [7]
  aggregates:
    items: {sum: quantitty}
    spent: {sum: quantity * * unit_price}
  derived:
    pace: visits_7d / 7
    innocent: spent_7d / items_7d
  use: [innocent, absent]
train: {keep: [unheard_of]}
report: {value: worth}
quality: {checks: {a: {not_null: pages}, b: {sql: "1 +"}}}
""");

    assertThat(shell.expect(2, command))
        .contains(
            ":3: sources.orders.filter: bad SQL",
            ":4: churn.event: there is no column 'pgae'",
            "cohort.used.0.event: must be a condition",
            ":9: features.aggregates.items.sum: there is no column 'quantitty'",
            ":10: features.aggregates.spent.sum: bad SQL",
            ":12: features.derived.pace: there is no column 'visits_7d'",
            "features.use.1: there is no feature 'absent'",
            "train.keep: there is no feature 'unheard_of'",
            "report.value: there is no feature 'worth'",
            "quality.checks.a.not_null",
            "quality.checks.b.sql")
        .doesNotContain("derived.innocent", "features.use.0");
    assertThat(shell.path("lake")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"check", "run --dry-run --date 2025-03-01"})
  void soundSqlPassesAndSoDoesAFeatureThatTheDataMayYetGive(String command) {
    shell.define(
        ORDERS.formatted(", filter: quantity > 0")
            +
"""
churn: {horizon: 7}
features: {auto: true, aggregates: {spent: {sum: quantity * unit_price}}, derived: {each: spent / events}}
train: {keep: [page_home_7d]}
""");

    assertThat(shell.expect(0, command)).doesNotContain("error");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
churn: {horizon: 2147483647}                                            | churn.horizon
amount: {sum: quantity, horizon: 100000}                                | amount.horizon
train: {history: 2147483647}                                            | train.history
train: {folds: 1000000}                                                 | train.folds
train: {models: [{family: xgboost, grid: {trees: 2000000000}}]}         | grid.trees
train: {models: [{family: random_forest, grid: {max_bins: 99999999}}]}  | grid.max_bins
cohort: {events: {more_than: 2147483647}}                               | cohort.events.more_than
""")
  void aNumberThatWouldExhaustTheHeapIsRefused(String setting, String key) {
    shell.define(
        ORDERS.formatted("")
            + setting
            + (setting.contains("horizon") ? "" : "\nchurn: {horizon: 7}"));

    assertThat(shell.expect(2, "check")).contains(key + ": must be");
  }

  @ParameterizedTest
  @CsvSource({"sent/log.csv, 'user,at'", "sent/log.csv, ''", "sent/.keep, ''"})
  void anEmptyContactLogIsNoFaultAndHidesNone(String file, String content) {
    String yaml =
        ORDERS.formatted("")
            +
"""
  sent: {path: sent, id: user, time: at}
churn: {horizon: 7}
campaign: {start: 2025-04-01, sent: sent}
""";
    shell.write(file, content).define(yaml).expect(0, "check");
    shell.expect(0, "clean --catch-up --date 2025-03-01");

    shell.define(yaml + "features: {derived: {pace: nothing / 7}}");
    assertThat(shell.expect(2, "check")).contains("features.derived.pace");
  }
}
