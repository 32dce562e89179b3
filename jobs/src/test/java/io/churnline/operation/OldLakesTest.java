package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.export.ExportedTable;
import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.run.Stage;
import io.churnline.support.UsageException;
import io.churnline.testing.Store;
import io.churnline.testing.TestPipeline;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each folder of src/test/lakes holds a pipeline, its simulated input, and the lake that a release
 * made of them as of the 16th day. None of them may ever be changed.
 */
class OldLakesTest {
  @TempDir Path folder;

  static List<File> releases() {
    return List.of(new File("src/test/lakes").listFiles());
  }

  @ParameterizedTest
  @MethodSource("releases")
  void anOldLakeOpensWholeAndItsModelScores(File release) throws IOException {
    FileUtils.copyDirectory(release, folder.toFile());
    TestPipeline pipeline =
        new TestPipeline(
            folder, Files.readString(folder.resolve("p.yaml")).replace("name: p\n", ""));
    Lake lake = pipeline.lake();
    ModelHistory history = lake.registry().history();
    assertThat(lake.tables())
        .filteredOn(table -> table.snapshot().exists())
        .hasSizeGreaterThanOrEqualTo(7)
        .allSatisfy(
            table ->
                assertThat(table.snapshot().read(pipeline.spark()).collectAsList())
                    .hasSize((int) table.snapshot().rows()));
    List<Map<String, Object>> published = pipeline.rows(ExportedTable.SCORES);
    assertThat(published).hasSizeGreaterThan(100);

    pipeline.run(List.of(Stage.SCORE), Shop.day(16), Shop.day(16), true);

    assertThat(pipeline.rows(ExportedTable.SCORES)).isEqualTo(published);

    pipeline.write("in/" + Shop.day(17) + ".csv", Shop.HEADER + Shop.records(17));

    assertThat(pipeline.run(TestPipeline.ALL, Shop.day(17))).contains("clean: 1 day built");
    assertThat(lake.registry().history()).isEqualTo(history);
    assertThat(pipeline.column(ExportedTable.SCORES, Shop.day(17), "model_id").values())
        .containsOnly(published.get(0).get("model_id"));
  }

  @Test
  void aLakeOfANewerFormatIsRefused() {
    TestPipeline pipeline =
        new Shop(folder, Store.DISK)
            .pipeline
            .withLake(folder.toString())
            .write("p/lake.json", "{\"format_version\": 999}");

    assertThatThrownBy(pipeline::lake)
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("format 999", "Upgrade");
  }
}
