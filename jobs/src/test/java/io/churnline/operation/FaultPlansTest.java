package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.churnline.cli.Exit;
import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.lake.Lake;
import io.churnline.lake.table.AtomicFiles;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Dates;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.run.Runner;
import io.churnline.run.SparkSessions;
import io.churnline.run.upkeep.Erasure;
import io.churnline.run.upkeep.Maintenance;
import io.churnline.support.Storage;
import io.churnline.testing.FaultyS3;
import io.churnline.testing.LakeSearch;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TestS3;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each seed disturbs one command on a copy of a small simulated lake, whose tables are all one
 * commit short of a checkpoint. {@code -Dchurnline.seed=17 -Dchurnline.plans=1} repeats one plan.
 */
@Tag("slow")
class FaultPlansTest {
  private static final int FIRST_SEED = Integer.getInteger("churnline.seed", 0);
  private static final int PLANS = Integer.getInteger("churnline.plans", Faults.LONG ? 200 : 3);
  private static final int AT_ONCE = 4;
  private static final String LEAVER = Shop.id(119);
  private static final int PLANS_OVER_ALL_JOBS = 6;

  private enum Command {
    RUN,
    MAINTAIN,
    FORGET;

    static Command of(int seed) {
      return values()[seed % values().length];
    }
  }

  private record Undisturbed(String folder, int requests) {}

  private record Outcome(int seed, FaultPlan plan, String folder, Exit first, Exit rerun) {
    @Override
    public String toString() {
      return "seed %s, %s, %s, %s".formatted(seed, Command.of(seed), plan, first);
    }
  }

  @TempDir java.nio.file.Path local;
  private FaultyS3 s3;
  private List<Stage> jobs;
  private int lastDay;
  private final Map<String, byte[]> prepared = new HashMap<>();
  private final ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);

  @Test
  void aRerunAfterAnyPlanGivesTheTablesOfAnUndisturbedRun() throws Exception {
    jobs = TestPipeline.TO_CLEAN;
    lastDay = 3;
    check(PLANS);
  }

  // Every job commits alike, and a plan over all ten tables costs several times as much.
  @Test
  void soItDoesWithFeaturesModelsAndScores() throws Exception {
    assumeTrue(Faults.LONG);
    jobs = Shop.ALL_JOBS;
    lastDay = 12;
    check(Math.min(PLANS, PLANS_OVER_ALL_JOBS));
  }

  private void check(int plans) throws Exception {
    try (FaultyS3 store = new FaultyS3()) {
      s3 = store;
      prepare();
      List<Undisturbed> usual =
          all(0, Command.values().length, seed -> () -> undisturbed(Command.of(seed)));
      List<Outcome> outcomes =
          all(FIRST_SEED, plans, seed -> () -> disturbed(seed, usual.get(seed % usual.size())));
      Map<String, List<String>> tables = readByDeltalake(usual, outcomes);

      assertThat(tables.get(usual.get(0).folder())).anyMatch(line -> line.startsWith("clean/log "));
      SoftAssertions softly = new SoftAssertions();
      for (Outcome outcome : outcomes) {
        String name = outcome.toString();
        softly.assertThat(outcome.first().code()).as(name).isIn(0, 1);
        softly.assertThat(outcome.rerun()).as(name).isEqualTo(new Exit(0, ""));
        softly
            .assertThat(tables.get(outcome.folder()))
            .as(name)
            .noneMatch(line -> line.contains("unreadable"))
            .isEqualTo(tables.get(usual.get(outcome.seed() % usual.size()).folder()));
      }
      softly.assertAll();
      int faults = outcomes.stream().mapToInt(outcome -> outcome.plan().faultsDealt()).sum();
      assertThat(faults).isPositive();
      System.out.printf(
          "%d plans failed %d requests and stopped %d commands%n",
          plans, faults, outcomes.stream().filter(outcome -> outcome.first().code() != 0).count());
    } finally {
      threads.shutdownNow();
    }
  }

  private <T> List<T> all(int first, int count, IntFunction<Callable<T>> task) throws Exception {
    List<T> results = new ArrayList<>();
    for (Future<T> result :
        threads.invokeAll(IntStream.range(first, first + count).mapToObj(task).toList())) {
      results.add(result.get());
    }
    return results;
  }

  private Undisturbed undisturbed(Command command) throws IOException {
    String folder = copy();
    AtomicInteger requests = new AtomicInteger();
    s3.follow(
        folder,
        request -> {
          requests.incrementAndGet();
          return null;
        });
    execute(command, folder, lastDay);
    return new Undisturbed(folder, requests.get());
  }

  private Outcome disturbed(int seed, Undisturbed usual) throws IOException {
    Command command = Command.of(seed);
    String folder = copy();
    FaultPlan plan = new FaultPlan(seed, usual.requests());
    s3.follow(folder, plan);
    Exit first = Exit.of(() -> execute(command, folder, lastDay));
    s3.recover(folder);
    // A command that says it is done must be so without a rerun.
    Exit rerun = first.code() == 0 ? first : Exit.of(() -> execute(command, folder, lastDay));
    if (command == Command.FORGET && rerun.code() == 0) {
      assertThat(LakeSearch.filesHolding(lake(folder), LEAVER)).as("seed " + seed).isEmpty();
    }
    return new Outcome(seed, plan, folder, first, rerun);
  }

  private void execute(Command command, String folder, int day) {
    Pipeline pipeline =
        new PipelineFile("p.yaml", "name: p\n" + Shop.YAML.formatted(folder + "/in"), Map.of())
            .pipeline();
    // A job changes its session's settings.
    SparkSession spark = TestSpark.session().newSession();
    SparkSessions.setSemantics(spark, pipeline);
    Lake lake = lake(folder);
    RecordingConsole console = new RecordingConsole();
    Dates date = new Dates(LocalDate.parse(day(day)), LocalDate.parse(day(day)));
    switch (command) {
      case RUN -> Runner.run(new JobContext(pipeline, lake, date, console, () -> spark), jobs);
      case MAINTAIN ->
          new Maintenance(lake, console, () -> spark).run(Instant.now().plusSeconds(60));
      case FORGET -> new Erasure(pipeline, lake, console, () -> spark, List.of(LEAVER)).run();
    }
  }

  private Lake lake(String folder) {
    return new Lake(folder + "/lake", "p", s3.configuration());
  }

  private void prepare() throws IOException {
    String folder = s3.newFolder();
    StringBuilder history = new StringBuilder(Shop.HEADER);
    IntStream.range(1, lastDay).forEach(day -> history.append(Shop.records(day)));
    put(folder + "/in/history.csv", history.toString().getBytes(StandardCharsets.UTF_8));
    execute(Command.RUN, folder, lastDay - 1);
    Lake lake = lake(folder);
    Snapshot<?> clean = lake.clean("log").snapshot();
    Change<?> scatter = clean.change("TEST");
    scatter.write(clean.read(TestSpark.session(), List.of(day(lastDay - 1))).repartition(2));
    scatter.rewrite(day(lastDay - 1));
    scatter.commit();
    for (Table<?> table : lake.tables()) {
      while (table.snapshot().exists() && table.snapshot().version() < 9) {
        table.snapshot().change("TEST").commit();
      }
    }
    for (FileStatus file : Storage.filesBelow(new Path(folder), s3.configuration())) {
      prepared.put(
          file.getPath().toString().substring(folder.length()),
          Storage.read(file.getPath(), s3.configuration()));
    }
    prepared.put(
        "/in/" + day(lastDay) + ".csv",
        (Shop.HEADER + Shop.records(lastDay)).getBytes(StandardCharsets.UTF_8));
  }

  private String copy() throws IOException {
    String folder = s3.newFolder();
    for (Map.Entry<String, byte[]> file : prepared.entrySet()) {
      put(folder + file.getKey(), file.getValue());
    }
    return folder;
  }

  private void put(String file, byte[] content) throws IOException {
    AtomicFiles.create(new Path(file), content, s3.configuration());
  }

  /** By folder, a line for each table with the number of its rows and their digest. */
  private Map<String, List<String>> readByDeltalake(List<Undisturbed> usual, List<Outcome> outcomes)
      throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(".venv/bin/python", "-Wignore::DeprecationWarning", "tests/table_digests.py"));
    usual.forEach(each -> command.add(each.folder()));
    outcomes.forEach(each -> command.add(each.folder()));
    java.nio.file.Path printed = local.resolve("digests.txt");
    ProcessBuilder python =
        new ProcessBuilder(command)
            .directory(ProductProcess.HOME.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .redirectOutput(printed.toFile());
    python.environment().putAll(TestS3.environment(TestS3.server().port()));
    assertThat(ProductProcess.HOME.resolve(command.get(0))).as("tests/run java makes it").exists();
    assertThat(python.start().waitFor()).isZero();
    return Files.readAllLines(printed).stream()
        .map(line -> line.split(" ", 2))
        .collect(
            Collectors.groupingBy(
                line -> line[0], Collectors.mapping(line -> line[1], Collectors.toList())));
  }
}
