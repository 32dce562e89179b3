package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Stamps;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GoneFilesTest {
  private static final String DAY = "2025-01-03";

  @TempDir Path folder;
  private TestPipeline pipeline;

  @BeforeEach
  void start() {
    pipeline =
        new TestPipeline(
            folder, "sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 2}");
  }

  /** Ten customers' records on each of these days of January. */
  private static String records(String hour, int amount, int... days) {
    return "user,at,amount\n"
        + IntStream.of(days)
            .boxed()
            .flatMap(
                day ->
                    IntStream.range(0, 10)
                        .mapToObj(
                            user ->
                                "u%s,2025-01-0%sT%s:00:00,%s\n".formatted(user, day, hour, amount)))
            .collect(Collectors.joining());
  }

  private List<String> ingested() {
    pipeline.run(List.of(Stage.INGEST), DAY);
    return pipeline.lake().raw("log").snapshot().stamps().values().stream()
        .map(Stamps.RawFile::name)
        .sorted()
        .toList();
  }

  @Test
  void aPartitionThatIsWrittenAgainUnderNewNamesCountsOnce() {
    pipeline
        .write("in/dt=2025-01-02/part-a.csv", records("08", 1, 2))
        .write("in/dt=2025-01-03/part-a.csv", records("08", 1, 3));
    ingested();

    pipeline
        .remove("in")
        .write("in/dt=2025-01-03/part-b.csv", records("09", 5, 3))
        .run(TestPipeline.TO_CLEAN, DAY);

    assertThat(pipeline.rows(ExportedTable.CLEAN)).hasSize(20);
    assertThat(ingested()).containsExactly("dt=2025-01-02/part-a.csv", "dt=2025-01-03/part-b.csv");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void soDoesOneWhoseRewritingARunCaughtHalfway(boolean deletedFirst) {
    pipeline.write("in/dt=2025-01-03/part-a.csv", records("08", 1, 3));
    ingested();
    List<Runnable> steps =
        List.of(
            () -> pipeline.remove("in/dt=2025-01-03/part-a.csv"),
            () -> pipeline.write("in/dt=2025-01-03/part-b.csv", records("08", 5, 3)));

    steps.get(deletedFirst ? 0 : 1).run();
    ingested();
    steps.get(deletedFirst ? 1 : 0).run();

    assertThat(ingested()).containsExactly("dt=2025-01-03/part-b.csv");
  }

  @Test
  void aLateFileDoesNotReplaceAPartitionThatHadExpired() {
    pipeline.write("in/dt=2025-01-03/part-a.csv", records("08", 1, 3));
    ingested();
    pipeline.remove("in/dt=2025-01-03");
    ingested();

    pipeline.write("in/dt=2025-01-03/late.csv", records("09", 1, 3));

    assertThat(ingested()).hasSize(2);
  }

  @Test
  void aWholeExportThatIsWrittenAgainCountsOnce() {
    pipeline.write("in/part-a.csv", records("08", 1, 1, 2));
    ingested();

    pipeline.remove("in").write("in/part-b.csv", records("08", 5, 1, 2, 3));

    assertThat(ingested()).containsExactly("part-b.csv");
  }

  @Test
  void aRollingExportDoesNotTakeAwayTheDayThatItNoLongerHas() {
    pipeline.write("in/export-a.csv", records("08", 1, 1, 2, 3));
    ingested();

    pipeline.remove("in").write("in/export-b.csv", records("08", 1, 2, 3, 4));

    assertThat(ingested()).containsExactly("export-a.csv", "export-b.csv");
  }
}
