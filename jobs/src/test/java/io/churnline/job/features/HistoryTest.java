package io.churnline.job.features;

import static io.churnline.testing.March.march;
import static io.churnline.testing.TestPipeline.TO_FEATURES;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What late, corrected, withdrawn and stray records do to the features. */
@Tag("slow")
class HistoryTest {
  private static final String LOG =
      "sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 2}\n";
  private static final String VISITS =
      "features: {windows: all, aggregates: {visits: {count: '*'}}}\n";

  @TempDir Path folder;

  private static String daily(String user, int first, int last, String rest) {
    return IntStream.rangeClosed(first, last)
        .mapToObj(day -> user + "," + march(day) + rest + "\n")
        .collect(Collectors.joining());
  }

  private static String march(int day) {
    return LocalDate.of(2025, 3, 1).plusDays(day - 1).toString();
  }

  @Test
  void anEmptiedFileIsCleanedBeforeFeaturesAreBuilt() {
    TestPipeline pipeline =
        new TestPipeline(folder, LOG + VISITS)
            .write("in/a.csv", "user,at\n" + daily("stays", 1, 2, ""))
            .write("in/b.csv", "user,at\n" + daily("withdrawn", 1, 2, ""));
    pipeline.run(TO_FEATURES, march(2));
    pipeline.write("in/b.csv", "").run(List.of(Stage.INGEST), march(2));

    Runner.catchUp(
        pipeline.context(Dates.of(LocalDate.parse(march(2))), false, new RecordingConsole()),
        List.of(Stage.FEATURES));

    assertThat(pipeline.column(ExportedTable.FEATURES, march(2), "visits"))
        .isEqualTo(Map.of("stays", 2.0));
  }

  @Test
  void aCustomerWhoCameBackIsScoredAgainButNotOneWhoOnlyLookedAround() {
    TestPipeline pipeline =
        new TestPipeline(
                folder, LOG.replace("horizon: 2", "horizon: 2, event: \"what = 'quit'\"") + VISITS)
            .write(
                "in/a.csv",
                "user,at,what\n"
                    + daily("back", 4, 4, ",quit")
                    + daily("back", 11, 20, ",view")
                    + daily("looked", 4, 4, ",quit")
                    + daily("looked", 4, 6, ",view")
                    + daily("twice", 4, 4, ",quit")
                    + daily("twice", 11, 19, ",view")
                    + daily("twice", 18, 18, ",quit")
                    + daily("never", 1, 20, ",view"));

    pipeline.run(TO_FEATURES, march(20));

    assertThat(pipeline.column(ExportedTable.FEATURES, march(20), "visits"))
        .containsOnlyKeys("back", "never");
  }

  @Test
  void aStragglerRebuildsOnlyTheDatesThatARunNeeds() {
    TestPipeline pipeline =
        new TestPipeline(folder, LOG + VISITS)
            .write("in/a.csv", "user,at\n" + daily("a", 1, 31, ""));
    pipeline.run(TO_FEATURES, march(25), march(30), false);
    pipeline.write("in/late.csv", "user,at\na," + march(2) + "T09:00:00\n");

    assertThat(pipeline.run(TO_FEATURES, march(31))).contains("built 2 as-of dates");
    assertThat(pipeline.column(ExportedTable.FEATURES, march(31), "visits"))
        .isEqualTo(Map.of("a", 32.0));
  }

  @Test
  void aYearOfFoldsLeavesFewAndOneBeforeAnyStragglerOfHalfAYear() {
    LocalDate newest = LocalDate.ofEpochDay(7 * 2900);
    List<Integer> weeksOld =
        IntStream.rangeClosed(1, 52)
            .filter(age -> HistoryCheckpoint.isKept(newest.minusWeeks(age), newest))
            .boxed()
            .toList();

    assertThat(weeksOld).containsExactly(1, 2, 4, 8, 12, 20, 52);
  }

  @Test
  void aColumnOfEventsThatChangesItsTypeEndsAsOneLoad() {
    TestPipeline pipeline =
        new TestPipeline(folder, LOG + "features: {aggregates: {tier: {last: tier}}}")
            .write("in/1.csv", "user,at\n" + daily("a", 1, 1, ""))
            .write("in/2.csv", "user,at,tier\n" + daily("a", 2, 3, ",2"));
    pipeline.run(TO_FEATURES, march(1), march(3), false);

    pipeline
        .write("in/2.csv", "user,at,tier\n" + daily("a", 2, 3, ",gold"))
        .run(TO_FEATURES, march(3));

    assertThat(pipeline.rows(ExportedTable.FEATURES, march(1), march(3)))
        .map(row -> row.get("tier"))
        .containsExactly(null, "gold", "gold");
  }

  @Test
  void soDoesOneWhoseTypeWasSettledByAFileThatIsWithdrawn() {
    TestPipeline pipeline =
        new TestPipeline(folder, LOG + "features: {aggregates: {tier: {last: tier}}}")
            .write("in/1.csv", "user,at,tier\n" + daily("a", 1, 1, ",2"));
    pipeline.run(TO_FEATURES, march(1));

    pipeline
        .with("\nquality: {accept: [2025-03-02]}")
        .write("in/1.csv", "")
        .write("in/2.csv", "user,at,tier\n" + daily("a", 2, 2, ",gold"))
        .run(TO_FEATURES, march(2));

    assertThat(pipeline.rows(ExportedTable.FEATURES, march(1), march(2)))
        .map(row -> row.get("tier"))
        .containsExactly("gold");
  }

  @Test
  void strayDatesChangeNoLabelAndNoTenure() throws IOException {
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                """
        sources: {events: {path: events.csv, id: user_id, time: timestamp, missing_days: normal}}
        churn: {horizon: 7}
        features: {auto: true, windows: all}
        """)
            .withExport("stray-timestamp/events.csv");
    // Beside a placeholder and a date in the future, one from a clock that was reset.
    List<String> lines = Files.readAllLines(pipeline.path("events.csv"));
    lines.add(lines.get(lines.size() - 2).replace("1970-01-01", "2009-06-17"));
    pipeline.write("events.csv", String.join("\n", lines));

    assertThat(pipeline.run(TO_FEATURES, "2024-03-25", "2024-05-14", false))
        .contains("2009-06-17", "give no feature or label");

    assertThat(TestPipeline.asMaps(pipeline.lake().labels().snapshot().read(pipeline.spark())))
        .hasSize(579)
        .filteredOn(row -> row.get(Columns.LABEL).equals(1.0))
        .hasSize(6);
    // The feed was down for the 20 days from April 10, which count for neither.
    assertThat(pipeline.rows(ExportedTable.FEATURES).get(0))
        .containsEntry("entity_id", "u01")
        .containsEntry("days_since_first_event", 53.0)
        .containsEntry("longest_gap", 5.0);
  }
}
