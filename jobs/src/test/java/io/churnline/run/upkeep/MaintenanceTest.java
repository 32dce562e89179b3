package io.churnline.run.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.RecordingConsole;
import io.churnline.testing.StampedLake;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MaintenanceTest {
  @TempDir Path folder;

  private static void maintain(StampedLake lake, Instant unusedSince) {
    new Maintenance(lake.lake, new RecordingConsole(), lake.context(1, 1).session())
        .run(unusedSince);
  }

  @ParameterizedTest(name = "unused since {0} s from now: {1} files stay")
  @CsvSource({"-3600, 4", "3600, 3"})
  void aReplacedFileIsDeletedOnlyOnceNoReaderCanNeedIt(long seconds, int files) {
    StampedLake lake = new StampedLake(folder, "").days(3, 5).day(2, 6, Map.of());

    maintain(lake, Instant.now().plusSeconds(seconds));

    assertThat(
            FileUtils.listFiles(
                folder.resolve("lake/p/clean").toFile(), new String[] {"parquet"}, true))
        .hasSize(files);
  }

  @Test
  void onlyTheNewestThousandRunsAreKept() {
    StampedLake lake = new StampedLake(folder, "");
    List<String> runs =
        IntStream.range(0, 1002)
            .mapToObj(i -> "20250301T" + (100_000_000 + i) + "Z-run.json")
            .toList();
    runs.forEach(name -> lake.pipeline.write("lake/p/runs/" + name, "{}"));

    maintain(lake, Instant.EPOCH);

    assertThat(lake.lake.runs().names()).containsExactlyElementsOf(runs.subList(2, 1002));
  }
}
