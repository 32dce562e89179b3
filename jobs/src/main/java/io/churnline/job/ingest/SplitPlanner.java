package io.churnline.job.ingest;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Source;
import io.churnline.connector.spi.Split;
import io.churnline.job.JobContext;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** Divides input files among tasks. */
final class SplitPlanner {
  private static final long BYTES_PER_TASK = 64L << 20;
  private static final String PARTITION_BYTES = "spark.sql.files.maxPartitionBytes";

  /** A unit that one task reads whole. The task also finds its layout. */
  private record Whole(SourceSpec spec, InputFile unit) implements Split {
    @Override
    public long recordsBefore() {
      return 0;
    }

    @Override
    public RecordStream open(Configuration conf) {
      Source source = Connectors.source(spec, conf);
      return source.open(unit, source.layout(unit));
    }
  }

  private SplitPlanner() {}

  static JavaRDD<CopyTask> of(JobContext context, SourceSpec spec, List<SourceFile> files) {
    SparkSession spark = context.spark();
    Source source = Connectors.source(spec, context.lake().configuration());
    JavaSparkContext cluster = JavaSparkContext.fromSparkContext(spark.sparkContext());
    long bytes = files.stream().mapToLong(file -> file.file().size()).sum();
    int cores = cluster.defaultParallelism();
    long partitionBytes =
        new SparkConf(false).getSizeAsBytes(PARTITION_BYTES, spark.conf().get(PARTITION_BYTES));
    // Dividing a file costs a pass to count its lines, which pays only if cores would stand idle.
    long bytesEach = Math.max(partitionBytes / 4, bytes / (2L * cores));
    List<CopyTask> copies = new ArrayList<>();
    int divided = 0;
    for (SourceFile file : files) {
      List<Split> splits =
          source.splits(file.file(), bytesEach, cluster, context.configurationForTasks());
      splits.forEach(split -> copies.add(new CopyTask(file, split)));
      divided += splits.size();
      if (splits.isEmpty()) {
        copies.add(new CopyTask(file, new Whole(spec, file.file())));
      }
    }
    int tasks = (int) Math.min(copies.size(), Math.max(cores + divided, bytes / BYTES_PER_TASK));
    return cluster.parallelize(copies, Math.max(1, tasks));
  }
}
