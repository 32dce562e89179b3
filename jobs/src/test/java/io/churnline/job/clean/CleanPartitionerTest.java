package io.churnline.job.clean;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.lake.table.LakeColumns;
import io.churnline.run.upkeep.Maintenance;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class CleanPartitionerTest {
  private static final String DAY = "2025-03-31";
  private static final String PIPELINE =
      "churn: {horizon: 7}\nsources:\n  e: {path: in, id: user, time: at, types: {n: number}}";

  @TempDir Path folder;

  /** Three files over 20 days each, in which about half of the records come more than once. */
  private TestPipeline withRepeats(String name, List<String> firstLines) {
    TestPipeline pipeline = new TestPipeline(folder.resolve(name), PIPELINE);
    Random random = new Random(1);
    Set<String> seen = new HashSet<>();
    for (String file : List.of("a.csv", "b.csv", "c.csv")) {
      StringBuilder text = new StringBuilder("user,at,n\n");
      Map<String, Integer> copies = new HashMap<>();
      for (int line = 2; line < 3_000; line++) {
        int day = 1 + random.nextInt(20);
        String time = day % 2 == 0 ? " 09:30" : "";
        String record =
            "%d,2025-03-%02d%s,%s"
                .formatted(
                    random.nextInt(100),
                    day,
                    time,
                    List.of("1", "", "few", "many").get(random.nextInt(4)));
        text.append(record).append('\n');
        // Without a time, only the same copy in an earlier file makes it a repeat.
        if (seen.add(time.isEmpty() ? record + copies.merge(record, 1, Integer::sum) : record)) {
          firstLines.add(file + ":" + line);
        }
      }
      pipeline.write("in/" + file, text.toString());
    }
    return pipeline;
  }

  private static void ingestInPieces(TestPipeline pipeline) {
    pipeline.spark().conf().set("spark.sql.files.maxPartitionBytes", "8k");
    try {
      pipeline.run(List.of(Stage.INGEST), DAY);
    } finally {
      pipeline.spark().conf().unset("spark.sql.files.maxPartitionBytes");
    }
  }

  private static List<String> keptLines(TestPipeline pipeline) {
    return pipeline.lake().clean("e").snapshot().read(pipeline.spark()).collectAsList().stream()
        .map(row -> row.getAs(LakeColumns.CLEAN_FILE) + ":" + row.getAs(LakeColumns.CLEAN_LINE))
        .sorted()
        .toList();
  }

  private static int pieces(TestPipeline pipeline) {
    return pipeline.lake().raw("e").snapshot().state().files().values().stream()
        .mapToInt(List::size)
        .sum();
  }

  @Test
  void theFirstOfEqualRecordsIsKeptWithOrWithoutAShuffle() {
    List<String> first = new ArrayList<>();
    TestPipeline whole = withRepeats("whole", first);
    first.sort(null);
    whole.run(TestPipeline.TO_CLEAN, DAY);
    assertThat(pieces(whole)).isEqualTo(3);
    assertThat(keptLines(whole)).isEqualTo(first);

    TestPipeline divided = withRepeats("divided", new ArrayList<>());
    divided.write("in/b.csv", "user,at,n\n").write("in/c.csv", "user,at,n\n");
    ingestInPieces(divided);
    withRepeats("divided", new ArrayList<>()).run(List.of(Stage.INGEST), DAY);
    assertThat(pieces(divided)).isGreaterThan(3);
    divided.run(TestPipeline.TO_CLEAN, DAY);
    assertThat(keptLines(divided)).isEqualTo(first);
    assertThat(divided.lake().clean("e").snapshot().stamps())
        .isEqualTo(whole.lake().clean("e").snapshot().stamps());

    new Maintenance(divided.lake(), new RecordingConsole(), divided::spark).run(Instant.EPOCH);
    assertThat(pieces(divided)).isEqualTo(3);
    divided.run(List.of(Stage.CLEAN), "2025-03-01", DAY, true);
    assertThat(keptLines(divided)).isEqualTo(first);
  }

  @Test
  void aFileThatIsNamedLaterButStartsEarlierSettlesTheTypes() {
    TestPipeline pipeline =
        new TestPipeline(folder, PIPELINE.replace(", types: {n: number}", ""))
            .write("in/2025-03-05.csv", "user,at,n\n1,2025-03-05,7\n2,2025-03-05,8\n")
            .write("in/2025-03-06.csv", "user,at,n\n1,2025-03-01,Gold\n2,2025-03-01,Gold\n")
            .write(
                "in/2025-03-07.csv",
                "user,at,n\n1,2025-03-07,Basic\n2,2025-03-07,Basic\n3,2025-03-07,BASIC\n");

    pipeline.run(TestPipeline.TO_CLEAN, DAY);

    assertThat(TestPipeline.asMaps(pipeline.lake().clean("e").snapshot().read(pipeline.spark())))
        .extracting(row -> row.get("n"))
        .containsOnly("7", "8", "Gold", "Basic");
  }

  @Test
  void aRecordThatIsFilteredOutDoesNotMakeARepeatOfAnother() {
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                PIPELINE.replace(
                    "types:", "filter: N > 0, duplicates: {key: ref, within: 0}, types:"))
            .write(
                "in/a.csv",
                """
                user,at,ref,n
                1,2025-03-01 08:00,x,0
                1,2025-03-01 10:00,x,1
                1,2025-03-01 09:00,x,2
                1,2025-03-02 09:00,x,3
                1,2025-03-02 09:00,y,
                """);

    assertThat(pipeline.run(TestPipeline.TO_CLEAN, DAY)).contains("2 filtered out", "1 duplicate");
    assertThat(keptLines(pipeline)).containsExactly("a.csv:4", "a.csv:5");
  }
}
