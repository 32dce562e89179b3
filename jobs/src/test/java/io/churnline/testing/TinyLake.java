package io.churnline.testing;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.operation.Shop;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;

/**
 * One small, simulated event log that goes through the six jobs twice. The lake is made once for
 * all tests, and a copy is kept from before and after each job.
 */
public final class TinyLake {
  public static final LocalDate DATE = march(12);

  /** Why the jobs have work to do. */
  public enum Occasion {
    FIRST_RUN,
    LATE_DATA
  }

  /** One job's turn. Tests must leave both lakes as they are. */
  public record Step(TestPipeline before, boolean worked, TestPipeline after) {}

  private static final String YAML =
      """
      sources: {log: {path: in, id: user, time: at}}
      churn: {horizon: 3}
      features: {windows: [3], aggregates: {visits: {count: "*"}, silent: {days_since: "*"}}}
      train: {folds: 2, models: [{family: xgboost, grid: {trees: 5}}]}
      """;

  private static Map<Occasion, List<Step>> steps;

  private TinyLake() {}

  public static synchronized Step step(Occasion occasion, Stage stage) {
    if (steps == null) {
      // Should a job fail, the other tests do not wait for it to fail again.
      steps = Map.of();
      Path folder = temporaryFolder();
      TestPipeline pipeline = withDays(new TestPipeline(folder.resolve("live"), YAML), 12);
      List<Step> first = runAll(pipeline, folder.resolve("first"));
      pipeline.write("in/late.csv", Shop.HEADER + "newcomer,2025-03-02T10:00:00,5\n");
      steps =
          Map.of(
              Occasion.FIRST_RUN,
              first,
              Occasion.LATE_DATA,
              runAll(pipeline, folder.resolve("late")));
    }
    assertThat(steps).as("the lake that an earlier test failed to make").isNotEmpty();
    return steps.get(occasion).get(TestPipeline.ALL.indexOf(stage));
  }

  /** After the first run of all jobs. */
  public static TestPipeline finished() {
    return step(Occasion.FIRST_RUN, Stage.REPORT).after();
  }

  /** Delivers the log's days from March 1 on. */
  public static TestPipeline withDays(TestPipeline pipeline, int last) {
    for (int day = 1; day <= last; day++) {
      pipeline.write("in/" + march(day) + ".csv", Shop.HEADER + Shop.records(day));
    }
    return pipeline;
  }

  private static List<Step> runAll(TestPipeline pipeline, Path copies) {
    List<Step> turns = new ArrayList<>();
    TestPipeline before = pipeline.copyTo(copies.resolve("start"));
    JobContext context = pipeline.context(Dates.of(DATE), false, new RecordingConsole());
    for (Stage stage : Stage.values()) {
      boolean worked = Runner.run(context, List.of(stage));
      TestPipeline after = pipeline.copyTo(copies.resolve(stage.command()));
      turns.add(new Step(before, worked, after));
      before = after;
    }
    return turns;
  }

  private static Path temporaryFolder() {
    try {
      Path folder = Files.createTempDirectory("tiny-lake");
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> FileUtils.deleteQuietly(folder.toFile())));
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
