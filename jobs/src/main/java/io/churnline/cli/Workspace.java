package io.churnline.cli;

import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.lake.Lake;
import io.churnline.lake.table.SharedDisk;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.time.Dates;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.run.Preflight;
import io.churnline.run.SparkSessions;
import io.churnline.run.spelling.LakeSpelling;
import io.churnline.support.Console;
import io.churnline.support.Storage;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** One command's pipeline, lake and console, and Spark if it turns out to be needed. */
final class Workspace {
  private final LakeSpelling spelling;
  private final Pipeline pipeline;
  private final Lake lake;
  private final Console console;
  private SparkSession spark;

  /** What a command does with its workspace. */
  interface Work {
    void run(Workspace workspace) throws IOException;
  }

  private Workspace(Pipeline file, Lake lake, Console console) {
    this.spelling = new LakeSpelling(file, lake);
    this.pipeline = spelling.pipeline();
    this.lake = lake;
    this.console = console;
  }

  /**
   * @param lakeFlag the value of --lake, or null
   */
  static void use(String pipelineFile, String lakeFlag, Console console, Work work)
      throws IOException {
    PipelineFile file = PipelineFile.load(shipped(pipelineFile));
    Pipeline pipeline = file.pipeline();
    String location = LakeLocations.chosen(lakeFlag, pipeline);
    Workspace workspace =
        new Workspace(
            pipeline, new Lake(location, pipeline.name(), Storage.configuration()), console);
    try {
      work.run(workspace);
    } catch (RuntimeException e) {
      throw e instanceof SettingException fault
          ? file.locate(fault, workspace.spelling::keyInFile)
          : e;
    } finally {
      if (workspace.spark != null) {
        workspace.spark.stop();
      }
    }
  }

  Pipeline pipeline() {
    return pipeline;
  }

  Lake lake() {
    return lake;
  }

  void say(String text) {
    console.say(text);
  }

  Console console() {
    return console;
  }

  SparkSession spark() {
    if (spark == null) {
      spark = SparkSessions.start(pipeline);
      if (!spark.sparkContext().isLocal()) {
        SharedDisk.probe(lake, spark);
      }
    }
    return spark;
  }

  /** The lake as it is now. */
  LakeView view() {
    return new LakeView(pipeline, lake);
  }

  JobContext job(Dates dates) {
    Supplier<SparkSession> session = Preflight.before(pipeline, lake, this::spark);
    return new JobContext(pipeline, lake, dates, console, session);
  }

  /** A job that may build tables. None is written without Spark, so the settings are noted then. */
  JobContext buildingJob(Dates dates) {
    JobContext job = job(dates);
    Supplier<SparkSession> session =
        () -> {
          SparkSession checked = job.spark();
          spelling.note();
          return checked;
        };
    return new JobContext(pipeline, lake, dates, console, session);
  }

  // YARN and Kubernetes put spark-submit's --files into the driver's folder; a standalone cluster
  // only says where they are.
  private static String shipped(String pipelineFile) {
    if (pipelineFile.contains("/") || Files.exists(java.nio.file.Path.of(pipelineFile))) {
      return pipelineFile;
    }
    return Stream.of(System.getProperty("spark.files", "").split(",", -1))
        .filter(file -> file.contains(":/"))
        .map(file -> new org.apache.hadoop.fs.Path(URI.create(file)))
        .filter(file -> file.getName().equals(pipelineFile))
        .map(Object::toString)
        .findFirst()
        .orElse(pipelineFile);
  }
}
