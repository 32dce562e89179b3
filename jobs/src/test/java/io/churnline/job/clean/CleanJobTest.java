package io.churnline.job.clean;

import static io.churnline.testing.TestPipeline.TO_CLEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.JobContract;
import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CleanJobTest implements JobContract {
  private static final String DAY = "2025-03-31";

  @TempDir Path folder;

  private TestPipeline events(String settings) {
    return new TestPipeline(
        folder,
        "churn: {horizon: 7}\nsources:\n  e: {path: in, id: user, time: at, " + settings + "}");
  }

  private static List<String> lines(TestPipeline pipeline, ExportedTable table, String... columns) {
    return pipeline.rows(table).stream()
        .map(
            row ->
                Stream.of(columns)
                    .map(name -> String.valueOf(row.get(name)))
                    .collect(Collectors.joining("|")))
        .toList();
  }

  @Override
  public Stage stage() {
    return Stage.CLEAN;
  }

  @Test
  void everyRecordEndsInCleanOrRejectsWithItsPlaceAndReason() {
    TestPipeline pipeline =
        events("fill: {what: unknown}, filter: \"what != 'ping'\", types: {n: number}")
            .write(
                "in/a.json",
                """
                {"user": 7, "at": "2025-03-01T10:00:00Z", "what": "play", "n": 1}
                {"user": "7", "at": "2025-03-01T10:00:00Z", "what": "play", "n": 1.0}
                {"user": 7.0, "at": "2025-03-01T11:00:00Z", "n": "many"}
                {"user": "007", "at": "2025-03-01T12:00:00Z", "what": "play"}
                {"user": "", "at": "2025-03-01T13:00:00Z", "what": "play"}
                {"user": 8, "at": "2025-03-01T14:00:00Z", "what": "ping"}
                {"user": 8, "at": "someday", "what": "play"}
                {"user": 8, "at":
                """);

    String said = pipeline.run(TO_CLEAN, DAY);

    assertThat(said)
        .contains("8 raw = 3 clean + 5 rejects")
        .contains("1 value of 'n', such as 'many'");
    assertThat(lines(pipeline, ExportedTable.CLEAN, "user", "what", "n"))
        .containsExactly("7|play|1.0", "7|unknown|null", "007|play|null");
    assertThat(lines(pipeline, ExportedTable.REJECTS, "file", "line", "reason"))
        .map(line -> line.replaceFirst(":.*", ""))
        .containsExactly(
            "a.json|2|duplicate",
            "a.json|5|no customer id",
            "a.json|6|filtered out",
            "a.json|7|bad time",
            "a.json|8|unreadable");
    assertThat(lines(pipeline, ExportedTable.REJECTS, "record")).endsWith("{\"user\": 8, \"at\":");
    assertThat(pipeline.run(TO_CLEAN, DAY))
        .contains("ingest: nothing new")
        .contains("clean: nothing new");
  }

  @Test
  void aKeyFindsRepeatsOnLaterDaysWhicheverArrivesFirst() {
    TestPipeline pipeline =
        events("duplicates: {key: ref}")
            .write("in/b.csv", "user,at,ref\n1,2025-03-02,x\n1,2025-03-02,\n2,2025-03-02,\n");
    pipeline.run(TO_CLEAN, DAY);
    pipeline.write("in/a.csv", "user,at,ref\n1,2025-03-01,x\n").run(TO_CLEAN, DAY);

    assertThat(lines(pipeline, ExportedTable.REJECTS, "file", "line", "reason"))
        .containsExactly("b.csv|2|duplicate");
    assertThat(pipeline.rows(ExportedTable.CLEAN)).hasSize(3);
  }

  @Test
  void keptRepeatsStayButACopiedFileDoesNot() {
    String file = "user,at\n1,2025-03-01\n1,2025-03-01\n";
    TestPipeline pipeline =
        events("duplicates: {keep: true}").write("in/a.csv", file).write("in/again.csv", file);

    assertThat(pipeline.run(TO_CLEAN, DAY)).contains("4 raw = 2 clean + 2 rejects");
  }

  @Test
  void onlyTheDaysOfALateFileAreRebuiltAndLaterFilesWait() {
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                "churn: {horizon: 7}\nsources:\n  e: {path: 'in/{date}.csv', id: user, time: at}")
            .write("in/2025-03-01.csv", "user,at\n1,2025-03-01\n")
            .write("in/2025-03-02.csv", "user,at\n1,2025-03-02\n")
            .write("in/2025-03-04.csv", "user,at\n1,2025-03-04\n2,2025-03-01\n");

    assertThat(pipeline.run(TO_CLEAN, "2025-03-02")).contains("2 new files");
    assertThat(pipeline.run(TO_CLEAN, "2025-03-04"))
        .contains("1 new file")
        .contains("2 days built; 4 raw = 4 clean");
  }

  @Test
  void identicalRowsOfATableWithNoIdAreDifferentCustomers() {
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                "churn: {label: left us}\nsources:\n  t: {path: t.csv, format: {columns: [plan.kind, left us]}}")
            .write("t.csv", "gold,YES\ngold,YES\nbasic,no\n");
    pipeline.run(TestPipeline.TO_FEATURES, DAY);

    assertThat(lines(pipeline, ExportedTable.CLEAN, "entity_id", "plan.kind", "left us"))
        .containsExactly("1|gold|true", "2|gold|true", "3|basic|false");
    assertThat(lines(pipeline, ExportedTable.FEATURES, "entity_id", "plan.kind"))
        .containsExactly("1|gold", "2|gold", "3|basic");
  }

  @Test
  void aJobWhoseInputIsNotReadyNamesTheJobToRun() {
    TestPipeline pipeline = events("").write("in/a.csv", "user,at\n1,2025-03-01\n");

    assertThatThrownBy(() -> pipeline.run(List.of(Stage.CLEAN), DAY))
        .hasMessageContaining("Run 'churnline ingest' with --date " + DAY);
    pipeline.run(List.of(Stage.INGEST), DAY);
    assertThatThrownBy(() -> pipeline.run(List.of(Stage.FEATURES), DAY))
        .hasMessageContaining("Run 'churnline clean'");
    pipeline.run(List.of(Stage.CLEAN), DAY);
    assertThatThrownBy(() -> pipeline.run(List.of(Stage.SCORE), DAY))
        .hasMessageContaining("Run 'churnline features'");
    pipeline.run(List.of(Stage.FEATURES), DAY);
    assertThatThrownBy(() -> pipeline.run(List.of(Stage.SCORE), DAY))
        .hasMessageContaining("Run 'churnline train'");
  }

  @Test
  void aRecordThatComesAgainUnderALaterDaysFolderIsARepeat() {
    String again = "user,at\n1,2025-03-01T23:59:00\n";
    TestPipeline pipeline =
        new TestPipeline(
                folder, "sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 2}")
            .write("in/dt=2025-03-01/type=login/a.csv", again)
            .write("in/dt=2025-03-01/type=order/a.csv", again)
            .write("in/dt=2025-03-02/type=login/a.csv", again + "2,2025-03-02T08:00:00\n");

    assertThat(pipeline.run(TestPipeline.TO_CLEAN, "2025-03-02"))
        .contains("4 raw = 3 clean + 1 rejects (1 duplicate)");
  }
}
