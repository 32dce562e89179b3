package io.churnline.job.quality;

import static io.churnline.testing.Feeds.csv;
import static io.churnline.testing.Feeds.day;
import static io.churnline.testing.Feeds.isWeekend;
import static io.churnline.testing.Feeds.log;
import static io.churnline.testing.Feeds.rows;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.time.LocalDate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A delivery that collapses holds its date back, with no setting. A habit does not. */
class CollapsedDeliveryTest {
  private static final String LOG =
      "sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 7}\n";
  private static final String BILLING =
      """
      sources: {billing: {path: '%s', id: user, start: from, end: to}}
      churn: {subscription: billing, horizon: 7}
      """;
  private static final String TABLE =
      "sources: {all: {path: '%s', id: user}}\nchurn: {label: left}\n";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void open() {
    shell = new Shell(folder);
  }

  private String clean(int code, int day) {
    shell.expect(0, "ingest --date " + day(day));
    return shell.expect(code, "clean --date " + day(day));
  }

  private static String periods(int count) {
    return csv("user,from,to", count, user -> "u" + user + "," + day(1 + user % 28) + ",");
  }

  private static String customers(int count) {
    return csv(
        "user,seats,left", count, user -> "u" + user + "," + user % 7 + "," + (user % 4 == 0));
  }

  @Test
  void aWeekdayAsQuietAsTheWeekendsFailsAndTheWeekendsDoNot() {
    shell
        .define(LOG)
        .write("in/a.csv", log(26, day -> isWeekend(day) || day.equals(day(26)) ? 6 : 100));

    shell.expect(0, "clean --catch-up --from 2025-03-01 --to 2025-03-25");
    assertThat(clean(3, 26)).contains("volume of log, 2025-03-26: 6 records", "usually has 100");

    shell.define(LOG + "quality: {accept: [2025-03-26]}");
    clean(0, 26);
  }

  @Test
  void aDayThatLosesHalfItsIdsFailsAndAQuarterThatNeverHadOneDoesNot() {
    StringBuilder log = new StringBuilder("user,at\n");
    for (int number = 1; number <= 15; number++) {
      LocalDate day = day(number);
      int anonymous = number == 15 ? 65 : 25;
      log.append(rows(100, row -> (row <= anonymous ? "" : "u" + row) + "," + day + " 10:00"));
    }
    shell.define(LOG).write("in/a.csv", log.toString());

    clean(0, 14);
    assertThat(clean(3, 15))
        .contains("rejects of log, 2025-03-15: 65 of 100 records (no customer id)");
  }

  @Test
  void aRollingExportThatComesWithFewOfItsCustomersFails() {
    shell.define(LOG);
    int[] customers = {30, 30, 12, 30};
    for (int i = 0; i < customers.length; i++) {
      LocalDate first = day(1 + i);
      int count = customers[i];
      shell.write("in/export.csv", log(10 + i, day -> day.isBefore(first) ? 0 : count));
      clean(count == 30 ? 0 : 3, 10 + i);
    }
  }

  @Test
  void aTruncatedBillingExportFailsUntilAWholeOneComes() {
    shell.define(BILLING.formatted("b.csv")).write("b.csv", periods(200));
    clean(0, 28);

    shell.write("b.csv", periods(60));
    assertThat(clean(3, 28)).contains("60 usable records, where the last whole export had 200");
    shell.expect(3, "clean --force --date 2025-03-28");
    shell.write("b.csv", periods(0));
    assertThat(clean(3, 28)).contains("0 usable records, where the last whole export had 200");

    shell.write("b.csv", periods(190));
    clean(0, 28);
  }

  @Test
  void aCustomerTableThatReallyShrankIsAcceptedOnceAndAFilterIsNoCollapse() {
    String yaml = TABLE.formatted("c.csv");
    shell.define(yaml).write("c.csv", customers(200));
    clean(0, 1);

    shell.write("c.csv", customers(90));
    assertThat(clean(3, 2)).contains("list 2025-03-02 under quality.accept");
    shell.define(yaml + "quality: {accept: [2025-03-02]}");
    clean(0, 3);

    shell.define(
        yaml.replace("id: user", "id: user, filter: seats = 1")
            + "quality: {accept: [2025-03-02]}");
    shell.write("c.csv", customers(91));
    clean(0, 4);
  }

  @Test
  void aDatedExportIsHeldAgainstTheLastWholeOne() {
    shell.define(TABLE.formatted("in/{date}.csv"));
    int[] sizes = {200, 195, 12, 14, 201};
    for (int i = 0; i < sizes.length; i++) {
      shell.write("in/" + day(i + 1) + ".csv", customers(sizes[i]));
    }

    assertThat(shell.expect(3, "clean --catch-up --from 2025-03-01 --to 2025-03-05"))
        .contains("2 dates from 2025-03-03 to 2025-03-04", "the last whole export had 195");
    assertThat(shell.expect(3, "score --date 2025-03-20"))
        .contains("the newest export is of 2025-03-05");
  }

  @Test
  void billingExportsThatHoldOnlyTheChangesPass() {
    shell.define(BILLING.formatted("in/{date}.csv"));
    int[] sizes = {400, 60, 62, 5, 58};
    for (int i = 0; i < sizes.length; i++) {
      shell.write("in/" + day(28 + i) + ".csv", periods(sizes[i]));
    }

    shell.expect(0, "clean --catch-up --from 2025-03-28 --to 2025-04-01");
  }
}
