package io.churnline.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MovingStartTest {
  private static final String PIPELINE =
"""
sources:
  billing: {path: in.csv, id: customer, start: "%s", end: Ended At (UTC), through: 2025-06-30%s}
churn: {subscription: billing, horizon: 30}
""";
  private static final String FEATURES = "features --catch-up --date 2025-03-31";
  private Shell shell;

  @BeforeEach
  void aStartThatMovedToAChangeOfPlan(@TempDir Path folder) {
    shell =
        new Shell(folder)
            .write(
                "in.csv",
"""
customer,Plan,Start (UTC),Start Date (UTC),Ended At (UTC)
a,basic,2024-05-17,2024-05-17,2024-07-17
b,plus,2025-04-10,2024-08-02,
c,plus,2025-01-22,2025-01-22,
""");
  }

  @Test
  void initSuggestsTheOneThatStays() {
    assertThat(
            Shell.execute(
                    "init",
                    shell.path("in.csv").toString(),
                    "--out",
                    shell.path("p.yaml").toString())
                .message())
        .contains("--start 'Start Date (UTC)'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"check", FEATURES})
  void theOneThatMovesIsRefused(String command) {
    assertThat(shell.define(PIPELINE.formatted("Start (UTC)", "")).expect(2, command))
        .contains("sources.billing.start", "Make 'Start Date (UTC)' the start");
  }

  @Test
  void theOneThatStaysIsTakenAndSoIsTheUsersWord() {
    shell.define(PIPELINE.formatted("Start Date (UTC)", "")).expect(0, FEATURES);
    assertThat(shell.export("--table features")).hasSize(2);

    shell
        .define(PIPELINE.formatted("Start (UTC)", ", ignore: [Start Date (UTC)]"))
        .expect(0, FEATURES);
    assertThat(shell.export("--table features")).hasSize(1);
  }
}
