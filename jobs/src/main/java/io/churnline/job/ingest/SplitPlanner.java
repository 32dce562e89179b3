package io.churnline.job.ingest;

import io.churnline.connector.file.FilePart;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/** Divides input files among tasks. */
final class SplitPlanner {
  private static final long BYTES_PER_TASK = 64L << 20;

  private SplitPlanner() {}

  static JavaRDD<FileSplit> of(
      SparkSession spark,
      List<SourceFile> files,
      SourceSpec source,
      Broadcast<SerializableConfiguration> conf) {
    JavaSparkContext cluster = JavaSparkContext.fromSparkContext(spark.sparkContext());
    long bytes = files.stream().mapToLong(file -> file.file().size()).sum();
    int cores = cluster.defaultParallelism();
    // Dividing a file costs a pass to count its lines, which pays only if cores would stand idle.
    long bytesEach =
        Math.max(spark.sessionState().conf().filesMaxPartitionBytes() / 4, bytes / (2L * cores));
    List<FileSplit> pieces = new ArrayList<>();
    files.forEach(file -> pieces.addAll(divide(file, source, bytesEach, cluster, conf)));
    long divided = pieces.stream().filter(piece -> piece.layout() != null).count();
    int tasks = (int) Math.min(pieces.size(), Math.max(cores + divided, bytes / BYTES_PER_TASK));
    return cluster.parallelize(pieces, Math.max(1, tasks));
  }

  private static List<FileSplit> divide(
      SourceFile file,
      SourceSpec source,
      long bytesEach,
      JavaSparkContext cluster,
      Broadcast<SerializableConfiguration> conf) {
    InputFile input = file.file();
    if (input.size() < 2 * bytesEach) {
      return List.of(new FileSplit(file, null, FilePart.WHOLE));
    }
    FileLayout layout = FileLayout.detect(input, source, conf.value().value());
    List<FilePart> parts =
        FilePart.of(
            input,
            layout,
            bytesEach,
            conf.value().value(),
            trials ->
                cluster
                    .parallelize(trials, trials.size())
                    .map(part -> part.count(input, layout, conf.value().value()))
                    .collect());
    return parts.stream().map(part -> new FileSplit(file, layout, part)).toList();
  }
}
