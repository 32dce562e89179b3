package io.churnline.job.quality;

import static io.churnline.testing.Feeds.csv;
import static io.churnline.testing.Feeds.day;
import static io.churnline.testing.Feeds.isWeekend;
import static io.churnline.testing.Feeds.log;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Exit;
import io.churnline.cli.Shell;
import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.pipeline.time.Dates;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A date that the data does not reach is held back. */
class FreshnessTest {
  private static final String LOG =
      "sources: {log: {path: in, id: user, time: at%s}}\nchurn: {horizon: 14}\n";
  private static final String BILLING =
      """
      sources: {billing: {path: '%s', id: user, start: from, end: to%s}}
      churn: {subscription: billing, horizon: 7}
      """;
  private static final String PERIODS =
      csv("user,from,to", 112, user -> "u" + user + "," + day(1 + user % 28) + ",");

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void open() {
    shell = new Shell(folder);
  }

  private String gates(int code, String date) {
    shell.expect(0, "clean --catch-up --date " + date);
    return verdict(code, Dates.of(LocalDate.parse(date)));
  }

  /** How a job would end for its gates alone. */
  private String verdict(int code, Dates dates) {
    JobContext job =
        new TestPipeline(folder, shell.read("p.yaml").replace("name: p\n", ""))
            .withoutSpark(dates, false);
    Exit exit =
        Exit.of(
            () ->
                new GateDecision(job, Stage.PUBLISH)
                    .failure()
                    .ifPresent(
                        failure -> {
                          throw failure;
                        }));
    assertThat(exit.code()).as(exit.message()).isEqualTo(code);
    return exit.message();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", missing_days: normal"})
  void aDeadLogFailsAndItsWeekendDoesNot(String setting) {
    shell.define(LOG.formatted(setting)).write("in/a.csv", log(28, day -> isWeekend(day) ? 0 : 10));

    gates(0, "2025-03-30");
    assertThat(gates(3, "2025-04-22")).contains("freshness of log", "reach only to 2025-03-28");
  }

  @Test
  void aSteadyLogThatLacksItsLastDayGetsNoList() {
    shell
        .define(LOG.formatted("") + "publish: [{path: out.csv}]")
        .write("in/a.csv", log(12, day -> 100));

    assertThat(shell.expect(3, "run --date 2025-03-13")).contains("reach only to 2025-03-12");
    assertThat(shell.path("out.csv")).doesNotExist();
  }

  @Test
  void aMonthlyFeedPassesUntilItMissesAMonth() {
    shell
        .define(LOG.formatted(""))
        .write("in/a.csv", log(93, day -> day.getDayOfMonth() == 1 ? 150 : 0));

    gates(0, "2025-07-01");
    verdict(0, new Dates(LocalDate.of(2025, 3, 1), LocalDate.of(2025, 7, 1)));
    gates(3, "2025-07-15");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", through: 2099-01-01", ", through: 2025-12-31"})
  void aBillingTableThatHasStoppedChangingFails(String setting) {
    shell.define(BILLING.formatted("b.csv", setting)).write("b.csv", PERIODS);

    gates(0, "2025-03-30");
    assertThat(gates(3, "2025-04-22")).contains("the export reaches only to 2025-03-28");
  }

  @Test
  void anExportReachesTheDayOnWhichItIsSaidToBeTakenAndNoFurther() {
    shell.define(BILLING.formatted("b.csv", ", through: 2025-04-22")).write("b.csv", PERIODS);

    gates(0, "2025-04-22");
    gates(3, "2025-04-23");
  }

  @Test
  void weeklyExportsReachToTheNextOne() {
    shell.define(BILLING.formatted("in/{date}.csv", ""));
    Stream.of(28, 35, 42).forEach(number -> shell.write("in/" + day(number) + ".csv", PERIODS));

    gates(0, "2025-04-17");
    assertThat(gates(3, "2025-04-25")).contains("the export reaches only to 2025-04-11");
  }
}
