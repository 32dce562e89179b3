package io.churnline.job.clean;

import static io.churnline.testing.Feeds.csv;
import static io.churnline.testing.Feeds.day;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pipeline's filter and checks keep out the rows that the user meant. */
class RowRulesTest {
  private static final String YAML =
      "sources: {log: {path: in, id: user, time: at%s}}\nchurn: {horizon: 3}\n";
  private static final String PLANS =
      csv(
          "user,at,plan",
          40,
          user -> user + ",2025-03-01 10:00," + (user % 4 == 0 ? "Test" : "Gold"));

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void open() {
    shell = new Shell(folder);
  }

  @Test
  void rowsThatBreakAFailingCheckAreRejectedUntilTheirDayIsAccepted() {
    String checks =
        "quality: {checks: {sane: {range: paid, max: 100}, once: {unique: [ref]},"
            + " odd: {sql: paid <> 2, action: warn}}%s}";
    shell
        .define(YAML.formatted("") + checks.formatted(""))
        .write(
            "in/a.csv",
            csv("user,at,ref,paid", 12, number -> "1,%s,r%s,%2$s".formatted(day(number), number))
                + "2,2025-03-02,x,999\n3,2025-03-02,r2,5\n");

    assertThat(shell.expect(3, "clean --catch-up --date 2025-03-02"))
        .contains("sane of log, 2025-03-02: 1 of 3 rows", "once of log, 2025-03-02: 1 of 3 rows");
    shell.expect(0, "clean --date 2025-03-12");
    assertThat(shell.export("--table clean")).hasSize(12);
    assertThat(shell.export("--table rejects"))
        .extracting(row -> row.get("reason"))
        .containsExactly("failed check: sane", "failed check: once");

    shell.define(YAML.formatted("") + checks.formatted(", accept: [2025-03-02]"));
    shell.expect(0, "clean --date 2025-03-02");
    assertThat(shell.export("--table clean")).hasSize(14);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "plan != 'test'",
        "'TEST' <> plan",
        "plan not in ('x', 'test')",
        "plan not like 'test%'",
        "coalesce(plan, '') != 'test'",
        "not startswith(plan, 'test')"
      })
  void aCategoryInAnotherSpellingIsRefused(String filter) {
    shell.define(YAML.formatted(", filter: \"" + filter + "\"")).write("in/a.csv", PLANS);

    assertThat(shell.expect(2, "check")).contains("sources.log.filter", "Write 'Test'");
    assertThat(shell.expect(2, "clean --catch-up --date 2025-03-01")).contains("Write 'Test'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lower(plan) != 'test'",
        "plan not ilike 'test%'",
        "plan not like 'Test%'",
        "plan not in ('test', 'Test', 'trial')"
      })
  void aComparisonThatMatchesIsLeftAlone(String filter) {
    shell.define(YAML.formatted(", filter: \"" + filter + "\"")).write("in/a.csv", PLANS);

    assertThat(shell.expect(0, "clean --catch-up --date 2025-03-01"))
        .contains("30 clean + 10 rejects");
  }
}
