package io.churnline.job.quality;

import static io.churnline.testing.Feeds.day;
import static io.churnline.testing.Feeds.rows;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The file of March 17 never comes, and that of March 18 does. */
class MissingFileTest {
  private static final String LOG = "log: {path: 'log/{date}.csv', id: user, time: at%s}";
  private static final String TICKETS =
      ", tickets: {path: 'tickets/{date}.csv', id: user, time: at, activity: false}";
  private static final String RUN = "run --date 2025-03-17";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void open() {
    shell = new Shell(folder);
  }

  private void define(String sources, String more) {
    shell.define("sources: {" + sources + "}\nchurn: {horizon: 28}\n" + more);
  }

  private void deliver(String source, IntFunction<String> records) {
    IntStream.rangeClosed(1, 18)
        .filter(number -> number != 17)
        .forEach(number -> deliver(source, number, records.apply(number)));
  }

  private void deliver(String source, int number, String records) {
    shell.write(source + "/" + day(number) + ".csv", "user,at\n" + records);
  }

  private static String records(int number, int count, String time) {
    return rows(count, user -> "u" + user + "," + day(number) + " " + time);
  }

  @Test
  void aSteadyFeedFailsUnlessDaysMayBeMissing() {
    deliver("log", number -> records(number, 100, "10:00"));

    define(LOG.formatted(""), "");
    assertThat(shell.expect(3, RUN)).contains("freshness of log, 2025-03-17");

    define(LOG.formatted(", missing_days: normal"), "");
    assertThat(shell.expect(0, RUN)).doesNotContain("quality:");
  }

  @Test
  void itFailsAlsoIfTheFileBeforeHoldsAPartOfTheDay() {
    deliver("log", number -> records(number, 60, "10:00") + records(number + 1, 40, "08:00"));
    define(LOG.formatted(""), "");

    assertThat(shell.expect(3, RUN))
        .contains("2025-03-17: no file of that day has come, so it has 40 records");
    assertThat(shell.expect(3, "run --date 2025-03-18")).contains("2025-03-17: no file");

    define(LOG.formatted(""), "quality: {accept: [2025-03-17]}");
    shell.expect(0, RUN);
  }

  @Test
  void aDayWhoseRecordsCameInTheNextFileIsWhole() {
    deliver("log", number -> records(number, 100, "10:00"));
    deliver("log", 18, records(17, 100, "10:00") + records(18, 100, "10:00"));
    define(LOG.formatted(""), "");

    assertThat(shell.expect(0, "run --date 2025-03-18")).doesNotContain("quality:");
  }

  @Test
  void aSecondSourceFailsIfItIsBusy() {
    assertThat(runWithTickets(50, 3)).contains("freshness of tickets, 2025-03-17");
  }

  @Test
  void aSecondSourceThatIsTooSmallToJudgeWarns() {
    assertThat(runWithTickets(5, 0))
        .contains("quality: freshness of tickets, 2025-03-17: no file of that day has come");
  }

  private String runWithTickets(int eachDay, int exitCode) {
    deliver("log", number -> records(number, 100, "10:00"));
    deliver("log", 17, records(17, 100, "10:00"));
    deliver("tickets", number -> records(number, eachDay, "11:00"));
    define(LOG.formatted("") + TICKETS, "");
    return shell.expect(exitCode, RUN);
  }
}
