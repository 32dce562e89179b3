package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RollingExportTest {
  @TempDir Path folder;

  /** Four simulated records on each of these days of March. */
  private static String days(int first, int last) {
    return IntStream.range(4 * first, 4 * last + 4)
        .mapToObj(n -> "u%s,2025-03-%02dT0%s:00:00\n".formatted(n % 3, n / 4, n % 4))
        .collect(Collectors.joining("", "user,at\n", ""));
  }

  private int recordsAfter(String... exports) {
    Shell shell =
        new Shell(folder)
            .define("churn: {horizon: 2}\nsources: {log: {path: log.csv, id: user, time: at}}");
    for (String export : exports) {
      shell.write("log.csv", export).expect(0, "ingest --date 2025-03-09");
    }
    shell.expect(0, "clean --date 2025-03-09");
    assertThat(shell.export("--table rejects")).isEmpty();
    return shell.export("--table clean").size();
  }

  @Test
  void theDaysThatAnOverwrittenExportNoLongerHasAreKept() {
    String backdated = "u1,2025-03-01T12:00:00\n";

    assertThat(recordsAfter(days(1, 4), days(2, 5), days(4, 7) + backdated, days(8, 8)))
        .isEqualTo(8 * 4 + 1);
  }

  @Test
  void anExportThatIsEmptyForADayLosesNothing() {
    assertThat(recordsAfter(days(1, 7), "user,at\n", days(3, 9))).isEqualTo(9 * 4);
  }

  @Test
  void aLateRecordDoesNotReplaceItsDay() {
    assertThat(recordsAfter(days(1, 1), days(2, 2), days(3, 3) + "u1,2025-03-02T01:30:00\n"))
        .isEqualTo(3 * 4 + 1);
  }

  @Test
  void anExportThatBrokeOffStopsTheRead() {
    recordsAfter(days(1, 7));

    assertThat(new Shell(folder).write("log.csv", days(1, 2)).expect(3, "ingest --date 2025-03-09"))
        .contains("log.csv has lost its newest 20 records");
  }

  @Test
  void aCorrectedExportStillReplacesItsRecords() {
    assertThat(recordsAfter(days(1, 4) + "u1,2024-03-02T12:00:00\n", days(1, 5), days(1, 3)))
        .isEqualTo(3 * 4);
  }
}
