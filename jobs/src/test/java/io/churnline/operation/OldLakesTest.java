package io.churnline.operation;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.model.Model;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import io.churnline.support.Console;
import io.churnline.support.UsageException;
import io.churnline.testing.LakeRows;
import io.churnline.testing.Store;
import io.churnline.testing.TestPipeline;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each folder of src/test/lakes holds a pipeline, its simulated input, and the lake that a release
 * made of them as of the 16th day. None of them may ever be changed.
 */
@Tag("slow")
class OldLakesTest {
  @TempDir Path folder;

  static List<File> releases() {
    return Stream.of("", "-event", "-retrospective", "-table", "-amount")
        .map(kind -> new File("src/test/lakes/format-1" + kind))
        .toList();
  }

  static List<File> rerunReleases() {
    return Faults.LONG ? releases() : List.of(new File("src/test/lakes/format-1-event"));
  }

  private TestPipeline copyOf(File release, String name) throws IOException {
    Path copy = folder.resolve(name);
    FileUtils.copyDirectory(release, copy.toFile());
    return new TestPipeline(
        copy, Files.readString(copy.resolve("p.yaml")).replace("name: p\n", ""));
  }

  private static Map<String, List<String>> cleanRowsAndFeatures(TestPipeline pipeline) {
    Lake lake = pipeline.lake();
    return LakeRows.of(
        pipeline.spark(),
        List.of(lake.clean(pipeline.pipeline().mainSource()), lake.features(), lake.labels()));
  }

  @ParameterizedTest
  @MethodSource("releases")
  void anOldLakeOpensWholeAndItsModelScoresTheNextDay(File release) throws IOException {
    TestPipeline pipeline = copyOf(release, "old");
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
    assertThat(published).hasSizeGreaterThan(70);
    // The stored input ends on the 16th.
    String yaml = Files.readString(release.toPath().resolve("p.yaml")).replace("name: p\n", "");
    pipeline.define(
        (yaml.contains("quality:") ? yaml : yaml + "quality: {checks: {}}\n")
            .replace("quality: {", "quality: {accept: [2025-03-17], "));

    pipeline.run(List.of(Stage.SCORE), Shop.day(17));

    assertThat(lake.registry().history()).isEqualTo(history);
    assertThat(pipeline.rows(ExportedTable.SCORES, Shop.day(16), Shop.day(16)))
        .isEqualTo(published);
    assertThat(pipeline.column(ExportedTable.SCORES, Shop.day(17), "model_id").values())
        .containsOnly(published.get(0).get("model_id"));
  }

  @ParameterizedTest
  @MethodSource("rerunReleases")
  void afterOneUpgradeARerunStartsNoSparkAndGivesNoTableANewVersion(File release)
      throws IOException {
    TestPipeline pipeline = copyOf(release, "old");
    Map<String, Long> released = versions(pipeline);
    pipeline.run(TestPipeline.ALL, Shop.day(16));
    Map<String, Long> upgraded = versions(pipeline);
    assertThat(upgraded).isNotEqualTo(released);

    boolean worked =
        Runner.run(pipeline.withoutSpark(Dates.of(march(16)), false), TestPipeline.ALL);

    assertThat(worked).isFalse();
    assertThat(versions(pipeline)).isEqualTo(upgraded);
  }

  @Test
  void aModelThatAnUpgradeRetiresIsReplacedOnce() throws IOException {
    TestPipeline pipeline = copyOf(new File("src/test/lakes/format-1"), "old");
    for (String file :
        List.of(
            "lake/p/registry/0000000000.json",
            "lake/p/models/2025-03-13-199fa19cdd/model.json",
            "lake/p/features/_delta_log/00000000000000000000.json")) {
      Path path = folder.resolve("old").resolve(file);
      Files.writeString(path, Files.readString(path).replace("amount_mean", "amount_of_old"));
    }

    List<String> announced = new ArrayList<>();
    Console makesTrainingStartOver =
        new Console() {
          @Override
          public void say(String text) {
            if (text.endsWith("Training a new one.")) {
              announced.add(text);
              if (announced.size() == 1) {
                Snapshot<?> labels = pipeline.lake().labels().snapshot();
                Change<?> rival = labels.change("DELETE");
                labels.stamps().keySet().forEach(rival::drop);
                rival.commit();
              }
            }
          }

          @Override
          public void warn(String text) {}

          @Override
          public void progress(String step) {}
        };

    Runner.run(
        pipeline.context(Dates.of(march(16)), false, makesTrainingStartOver), List.of(Stage.SCORE));

    assertThat(announced).hasSize(1);
    assertThat((String) pipeline.rows(ExportedTable.SCORES).get(0).get("model_id"))
        .startsWith("2025-03-16");
  }

  private static Map<String, Long> versions(TestPipeline pipeline) {
    return pipeline.lake().tables().stream()
        .collect(Collectors.toMap(Table::name, table -> table.snapshot().version()));
  }

  @Test
  void anOldModelGivesTheScoresThatItGave() throws IOException {
    TestPipeline pipeline = copyOf(new File("src/test/lakes/format-1"), "old");
    List<Map<String, Object>> published = pipeline.rows(ExportedTable.SCORES);

    pipeline.run(List.of(Stage.SCORE), Shop.day(16), Shop.day(16), true);

    List<Map<String, Object>> again = pipeline.rows(ExportedTable.SCORES);
    assertThat(again).allSatisfy(row -> assertThat((String) row.get("reason_1")).contains("usual"));
    Stream.concat(published.stream(), again.stream())
        .forEach(row -> Model.REASONS.forEach(row::remove));
    assertThat(again).isEqualTo(published);
  }

  /**
   * The first lake lacks a column of its folders' names and the customers who came back. The second
   * counts a rewritten partition twice, which only the files that are still there can show.
   */
  @ParameterizedTest
  @CsvSource({"format-1-event, true", "format-1-retrospective, false"})
  void anUpgradeCorrectsWhatTheReleaseGotWrong(String name, boolean filesHaveExpired)
      throws IOException {
    File release = new File("src/test/lakes", name);
    TestPipeline fresh = copyOf(release, "fresh").remove("lake");
    fresh.run(TestPipeline.TO_FEATURES, Shop.day(16));
    TestPipeline old = copyOf(release, "old");
    assertThat(cleanRowsAndFeatures(old)).isNotEqualTo(cleanRowsAndFeatures(fresh));
    if (filesHaveExpired) {
      old.remove("in");
    }

    old.run(TestPipeline.TO_FEATURES, Shop.day(16));

    LakeRows.assertSame(cleanRowsAndFeatures(old), cleanRowsAndFeatures(fresh));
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
