package io.churnline.job.publish;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.cli.Exit;
import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Sink;
import io.churnline.job.Job;
import io.churnline.job.Stage;
import io.churnline.job.quality.GateFailedException;
import io.churnline.operation.Shop;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.upkeep.Erasure;
import io.churnline.support.Storage;
import io.churnline.testing.DatabaseServer;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TestS3;
import io.churnline.testing.TinyLake;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** On copies of a lake whose newest list is that of March 12. */
@Tag("slow")
class PublishJobTest {
  private static final List<Stage> PUBLISH = List.of(Stage.PUBLISH);
  private static final String DAY = TinyLake.DATE.toString();

  @TempDir Path folder;
  private TestPipeline pipeline;

  private void publishTo(String places) {
    pipeline = TinyLake.finished().copyTo(folder).with("publish: [" + places + "]\n");
  }

  private Optional<Job.Pending> pending() {
    return new PublishJob(pipeline.withoutSpark(Dates.of(TinyLake.DATE), false))
        .pending(TinyLake.DATE);
  }

  @Test
  void aParquetFileHoldsWhatExportWrites() {
    publishTo("{path: out/today.parquet}");

    pipeline.run(PUBLISH, DAY);

    assertThat(
            TestPipeline.asMaps(
                pipeline.spark().read().parquet(pipeline.path("out/today.parquet").toString())))
        .isEqualTo(pipeline.rows(ExportedTable.SCORES));
  }

  @Test
  void aSecondRunStartsNoSparkUnlessTheFileIsGone() {
    publishTo("{path: today.csv}");
    assertThat(pending()).isPresent();
    pipeline.run(PUBLISH, DAY);

    assertThat(pending()).isEmpty();
    assertThat(
            new PublishJob(pipeline.withoutSpark(Dates.of(TinyLake.DATE), false))
                .execute()
                .worked())
        .isFalse();
    assertThat(pipeline.remove("today.csv").run(PUBLISH, DAY)).contains("are in");
  }

  @Test
  void anOlderDateIsNotPublishedEvenByForce() {
    publishTo("{path: today.csv}");

    assertThat(pipeline.run(PUBLISH, "2025-03-11", "2025-03-11", true))
        .contains("the newest list is that of " + DAY);
    assertThat(pipeline.path("today.csv")).doesNotExist();
  }

  @Test
  void aScoredDateThatAGateNowHoldsBackIsNotPublished() {
    publishTo("{path: today.csv}");
    pipeline.with("quality: {volume: {min: 1, max: 1, action: fail}}\n");
    pipeline.write(
        "in/more.csv", Shop.HEADER + Shop.records(12).replaceAll("(?m)^(?=.)", "other-"));
    assertThatThrownBy(() -> pipeline.run(TestPipeline.TO_CLEAN, DAY))
        .isInstanceOf(GateFailedException.class);

    assertThatThrownBy(() -> pipeline.run(PUBLISH, DAY)).isInstanceOf(GateFailedException.class);
    assertThat(pipeline.path("today.csv")).doesNotExist();
  }

  @Test
  void aPlaceThatIsDownStopsNoOther() throws IOException {
    publishTo(
        "{url: 'jdbc:postgresql://127.0.0.1:"
            + DatabaseServer.freePort()
            + "/crm', table: t}, {path: today.csv}");

    assertThat(Exit.of(() -> pipeline.run(PUBLISH, DAY)).code()).isEqualTo(1);
    assertThat(pipeline.path("today.csv")).exists();
  }

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void anErasureReachesTablesAndFiles(Engine engine) throws IOException {
    TestDatabase database = new TestDatabase(engine);
    publishTo("{" + database.keys() + ", table: list}, {path: today.csv}");
    pipeline.run(PUBLISH, DAY);
    List<String> ids = database.rows("SELECT entity_id FROM list ORDER BY \"rank\"");

    new Erasure(
            pipeline.pipeline(),
            pipeline.lake(),
            new RecordingConsole(),
            pipeline::spark,
            ids.subList(0, 1))
        .run();

    List<String> others = ids.subList(1, ids.size());
    assertThat(database.rows("SELECT entity_id FROM list ORDER BY \"rank\"")).isEqualTo(others);
    assertThat(
            Files.readAllLines(pipeline.path("today.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", 2)[0]))
        .isEqualTo(others);
  }

  @Test
  @EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
  void anObjectOnS3IsReplacedOnlyIfTheLastCheckPasses() throws IOException {
    TestS3.server();
    String object = "s3a://" + TestS3.BUCKET + "/" + UUID.randomUUID() + "/today.csv";
    publishTo("{path: '" + object + "'}");
    pipeline.run(PUBLISH, DAY);
    Sink sink =
        Connectors.sink(
            pipeline.pipeline().publish().get(0), ZoneOffset.UTC, Storage.configuration());

    assertThatThrownBy(
            () ->
                sink.replace(
                    pipeline.spark().range(1).toDF(),
                    written -> {
                      throw new IllegalStateException("late");
                    }))
        .hasMessage("late");
    byte[] held = Storage.read(new org.apache.hadoop.fs.Path(object), Storage.configuration());
    assertThat(new String(held, StandardCharsets.UTF_8))
        .startsWith("entity_id,as_of_date,")
        .hasLineCount(1 + pipeline.rows(ExportedTable.SCORES).size());
  }
}
