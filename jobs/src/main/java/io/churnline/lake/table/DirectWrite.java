package io.churnline.lake.table;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.spark.internal.io.FileCommitProtocol;
import org.apache.spark.internal.io.FileNameSpec;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RuntimeConfig;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Has Spark's tasks write each file where it will stay, and tell the driver its name. Hadoop's own
 * committers rename files, which S3 does by copying, and a Delta commit makes that needless: the
 * file of a failed or repeated task is never named in it.
 */
public final class DirectWrite extends FileCommitProtocol implements Serializable {
  private static final String SETTING = "spark.sql.sources.commitProtocolClass";

  // Spark makes the instance itself, so the driver's one hands its result over here, by folder.
  private static final Map<String, List<DataFile>> FINISHED = new ConcurrentHashMap<>();

  private final String folder;
  private transient List<String> begun;

  /** Called by Spark. */
  public DirectWrite(String jobId, String folder) {
    this.folder = folder;
  }

  /**
   * Writes Parquet files below a new folder, and returns them with paths that start at its name.
   */
  static List<DataFile> parquet(Dataset<Row> rows, String folderColumn, Path folder) {
    RuntimeConfig conf = rows.sparkSession().conf();
    String usual = conf.get(SETTING);
    conf.set(SETTING, DirectWrite.class.getName());
    try {
      rows.write().partitionBy(folderColumn).parquet(folder.toString());
    } finally {
      conf.set(SETTING, usual);
    }
    return FINISHED.remove(folder.getName());
  }

  @Override
  public void setupJob(org.apache.hadoop.mapreduce.JobContext job) {}

  @Override
  public void setupTask(TaskAttemptContext task) {
    begun = new ArrayList<>();
  }

  @Override
  public String newTaskTempFile(
      TaskAttemptContext task, scala.Option<String> subfolder, FileNameSpec name) {
    String relative = subfolder.get() + "/part-" + UUID.randomUUID() + name.suffix();
    begun.add(relative);
    return new Path(folder, relative).toString();
  }

  @Override
  public TaskCommitMessage commitTask(TaskAttemptContext task) {
    return new TaskCommitMessage(
        begun.stream()
            .map(file -> describe(file, task.getConfiguration()))
            .toArray(DataFile[]::new));
  }

  @Override
  public void abortTask(TaskAttemptContext task) {}

  @Override
  public void commitJob(
      org.apache.hadoop.mapreduce.JobContext job,
      scala.collection.immutable.Seq<TaskCommitMessage> tasks) {
    FINISHED.put(
        new Path(folder).getName(),
        CollectionConverters.asJava(tasks).stream()
            .flatMap(task -> Arrays.stream((DataFile[]) task.obj()))
            .toList());
  }

  @Override
  public void abortJob(org.apache.hadoop.mapreduce.JobContext job) {}

  private DataFile describe(String relative, Configuration conf) {
    try {
      HadoopInputFile file = HadoopInputFile.fromPath(new Path(folder, relative), conf);
      // Without options of its own, the reader would parse Hadoop's settings anew for each file.
      try (ParquetFileReader footer =
          ParquetFileReader.open(file, HadoopReadOptions.builder(conf).build())) {
        return new DataFile(
            new Path(folder).getName() + "/" + relative, file.getLength(), footer.getRecordCount());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
