package io.churnline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.time.Dates;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.run.Preflight;
import io.churnline.run.Runner;
import io.churnline.run.SparkSessions;
import io.churnline.support.Console;
import io.churnline.support.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A pipeline with its input and lake in one folder, run in the shared Spark session. */
public final class TestPipeline {
  public static final List<Stage> TO_CLEAN = List.of(Stage.INGEST, Stage.CLEAN);
  public static final List<Stage> TO_FEATURES = List.of(Stage.INGEST, Stage.CLEAN, Stage.FEATURES);
  public static final List<Stage> ALL = List.of(Stage.values());

  private final Path folder;
  private Pipeline pipeline;
  private String yaml;
  private long writes;
  private String lake;

  /**
   * @param yaml a pipeline file without its name
   */
  public TestPipeline(Path folder, String yaml) {
    this.folder = folder;
    this.lake = path("lake").toString();
    define(yaml);
  }

  public void define(String yaml) {
    this.yaml = yaml;
    pipeline =
        new PipelineFile(folder.resolve("p.yaml").toString(), "name: p\n" + yaml, Map.of())
            .pipeline();
  }

  /** Adds top-level keys to the pipeline file. */
  public TestPipeline with(String keys) {
    define(yaml + keys);
    return this;
  }

  /** The same pipeline, with a copy of its input and lake. The files keep their times. */
  public TestPipeline copyTo(Path other) {
    try {
      FileUtils.copyDirectory(folder.toFile(), other.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    TestPipeline copy = new TestPipeline(other, yaml);
    copy.writes = writes;
    return copy;
  }

  public Path path(String name) {
    return folder.resolve(name);
  }

  public TestPipeline write(String name, String content) {
    try {
      Files.createDirectories(path(name).getParent());
      Files.writeString(path(name), content);
      // Two writes within one tick of the clock must still differ.
      Files.setLastModifiedTime(path(name), FileTime.fromMillis(1000 * ++writes));
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public TestPipeline withLake(String location) {
    lake = location;
    return this;
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  public Lake lake() {
    return new Lake(lake, "p", Storage.configuration());
  }

  public LakeView view() {
    return new LakeView(pipeline, lake());
  }

  /** Returns what the jobs said. */
  public String run(List<Stage> stages, String date) {
    return run(stages, date, date, false);
  }

  public String run(List<Stage> stages, String from, String to, boolean force) {
    RecordingConsole console = new RecordingConsole();
    Runner.run(
        context(new Dates(LocalDate.parse(from), LocalDate.parse(to)), force, console), stages);
    return console.text();
  }

  public JobContext context(Dates dates, boolean force, Console console) {
    Lake lake = lake();
    return new JobContext(
            pipeline, lake, dates, console, Preflight.before(pipeline, lake, this::spark))
        .withForce(force);
  }

  /** A context in which asking for Spark fails the test. */
  public JobContext withoutSpark(Dates dates, boolean force) {
    return new JobContext(
            pipeline,
            lake(),
            dates,
            new RecordingConsole(),
            () -> {
              throw new AssertionError("Spark was started");
            })
        .withForce(force);
  }

  /** The rows that {@code export} would write, by column name. */
  public List<Map<String, Object>> rows(ExportedTable table, String from, String to) {
    Dates dates = from == null ? null : new Dates(LocalDate.parse(from), LocalDate.parse(to));
    return asMaps(table.rows(pipeline, lake(), dates, null, this::spark));
  }

  public List<Map<String, Object>> rows(ExportedTable table) {
    return rows(table, null, null);
  }

  /** One column of a table, by customer. */
  public Map<Object, Object> column(ExportedTable table, String date, String name) {
    Map<Object, Object> values = new TreeMap<>();
    for (Map<String, Object> row : rows(table, date, date)) {
      assertThat(row).containsKey(name);
      values.put(row.get(Columns.ENTITY_ID), row.get(name));
    }
    return values;
  }

  /** By customer; empty if the date has no mature label. */
  public Map<Object, Object> labels(String date) {
    Snapshot<Stamps.Built> labels = lake().labels().snapshot();
    return asMaps(labels.read(spark(), List.of(date))).stream()
        .collect(
            Collectors.toMap(row -> row.get(Columns.ENTITY_ID), row -> row.get(Columns.LABEL)));
  }

  public SparkSession spark() {
    SparkSession spark = TestSpark.session();
    SparkSessions.setSemantics(spark, pipeline);
    return spark;
  }

  public static List<Map<String, Object>> asMaps(Dataset<Row> rows) {
    List<Map<String, Object>> maps = new ArrayList<>();
    for (Row row : rows.collectAsList()) {
      Map<String, Object> map = new LinkedHashMap<>();
      Arrays.stream(rows.columns()).forEach(name -> map.put(name, row.getAs(name)));
      maps.add(map);
    }
    return maps;
  }

  /** Copies a file of src/test/resources/exports, where all data is simulated. */
  public TestPipeline withExport(String name) {
    try {
      return write(
          Path.of(name).getFileName().toString(),
          Files.readString(Path.of("src/test/resources/exports", name)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public TestPipeline remove(String name) {
    FileUtils.deleteQuietly(path(name).toFile());
    return this;
  }
}
