package io.churnline.job.quality;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class UnknownIdsTest {
  private static final String PIPELINE =
      """
      sources:
        billing: {path: billing.csv, id: customer, start: started, end: ended, through: 2025-03-31}
        tickets: {path: tickets.csv, id: %s, time: at, activity: false}
        survey: {path: survey.csv, id: respondent, fixed: [answer]}
      churn: {subscription: billing, horizon: 10}
      """;

  @TempDir Path folder;

  private static String rows(String header, int count, IntFunction<String> row) {
    return IntStream.range(0, count)
        .mapToObj(row)
        .collect(Collectors.joining("\n", header + "\n", "\n"));
  }

  /** 25 of 1,000 customers have a ticket, and 100 of 4,000 respondents are customers. */
  private Shell shell(String ticketsId) {
    return new Shell(folder)
        .define(PIPELINE.formatted(ticketsId))
        .write(
            "billing.csv",
            rows(
                "customer,started,ended",
                1000,
                i -> "cus_%s,2025-01-01,%s".formatted(i, i % 9 == 0 ? "2025-02-01" : "")))
        .write(
            "tickets.csv",
            rows(
                "account,customer,at",
                25,
                i -> "%s_%s,cus_%s,2025-03-%02d".formatted(i == 0 ? "cus" : "acc", i, i, i + 5)))
        .write(
            "survey.csv",
            rows("respondent,answer", 4000, i -> "cus_%s,%s".formatted(i + 900, i % 5)));
  }

  @Test
  void aSourceThatMatchesNearlyNobodyStopsTheRunUntilItsIdIsCorrected() {
    Shell shell = shell("account");
    String shares = "billing knows 1 of its 25 ids (4";
    assertThat(shell.expect(3, "check")).containsIgnoringWhitespaces(shares, "sources.tickets.id");
    assertThat(shell.expect(3, "run --date 2025-03-31"))
        .containsIgnoringWhitespaces("ids of tickets", shares)
        .doesNotContain("ids of survey");

    shell.define(PIPELINE.formatted("customer"));
    assertThat(shell.expect(0, "check"))
        .containsIgnoringWhitespaces("knows 25 of its 25 ids", "knows 100 of its 4,000 ids");
    shell.expect(0, "ingest --date 2025-03-31");
    shell.expect(0, "clean --date 2025-03-31");
    shell.expect(0, "forget --id cus_3");
    shell.expect(0, "clean --date 2025-03-31");
    shell.expect(0, "backup --to " + shell.path("copy"));
    assertThat(shell.expect(0, "status --date 2025-03-31"))
        .containsIgnoringWhitespaces("passed: ids of tickets", "passed: ids of survey");
  }

  /** 30 tickets and 30 leads a day. After March 20, tickets have other ids and no lead signs up. */
  private Shell withDailyLogs(String main) {
    return new Shell(folder)
        .define(
            "sources:\n"
                + "  tickets: {path: tickets.csv, id: customer, time: at, activity: false}\n"
                + "  leads: {path: leads.csv, id: customer, time: at, activity: false}\n"
                + main)
        .write(
            "main.csv",
            rows(
                "customer,started,ended",
                1220,
                i ->
                    i < 620
                        ? "cus_%s,2025-03-%02d,".formatted(i % 30, 1 + i / 20)
                        : "lead_%s,2025-03-%02d,".formatted(i - 620, 5 + (i - 620) / 30)))
        .write(
            "tickets.csv",
            rows(
                "customer,at",
                930,
                i ->
                    "%s_%s,2025-03-%02d"
                        .formatted(i / 30 < 20 ? "cus" : "acc", i % 30, 1 + i / 30)))
        .write(
            "leads.csv",
            rows("customer,at", 930, i -> "lead_%s,2025-03-%02d".formatted(i, 1 + i / 30)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "  main: {path: main.csv, id: customer, start: started, end: ended, through: 2025-03-31}\nchurn: {subscription: main, horizon: 10}\n",
        "  main: {path: main.csv, id: customer, time: started}\nchurn: {horizon: 5}\n"
      })
  void idsThatChangeFormMidwayStopTheDatesFromThenOnAndLeadsStopNone(String main) {
    Shell shell = withDailyLogs(main);
    assertThat(shell.expect(3, "check"))
        .containsIgnoringWhitespaces("knows 0 of its 330 ids", "list 2025-03-21")
        .doesNotContain("sources.leads");
    shell.expect(0, "ingest --date 2025-03-31");
    shell.run("clean --date 2025-03-31");
    assertThat(shell.expect(3, "run --date 2025-03-31"))
        .containsIgnoringWhitespaces("ids of tickets, from 2025-03-21", "knows 0 of its 330 ids")
        .doesNotContain("ids of leads");
    assertThat(shell.run("status --date 2025-03-20").message())
        .contains("ids of tickets")
        .doesNotContain("from 2025-03-21");

    shell
        .write("tickets.csv", shell.read("tickets.csv").replace("acc_", "cus_"))
        .expect(0, "check");
    shell.expect(0, "ingest --date 2025-03-31");
    assertThat(shell.expect(0, "clean --date 2025-03-31")).doesNotContain("ids of");
  }

  @Test
  void aLogOfContactsWithOnlyProspectsHoldsNothingBack() {
    Shell shell =
        shell("account")
            .define(
                PIPELINE.formatted("account").replace(", activity: false", "")
                    + "campaign: {start: 2025-04-01, sent: tickets}");
    shell.expect(0, "check");
    shell.expect(0, "ingest --date 2025-03-31");
    assertThat(shell.expect(0, "clean --date 2025-03-31")).contains("quality: ids of tickets");
  }

  @Test
  void aSourceOfOtherCustomersCanBeLetThrough() {
    Shell shell =
        shell("account").define(PIPELINE.formatted("account") + "quality: {ids: {action: warn}}");
    shell.expect(0, "check");
    shell.expect(0, "ingest --date 2025-03-31");
    assertThat(shell.expect(0, "clean --date 2025-03-31")).contains("quality: ids of tickets");
  }
}
