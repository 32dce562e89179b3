package io.churnline.lake.table;

import io.churnline.support.Storage;
import io.churnline.support.UsageException;
import java.io.File;
import java.util.Collections;
import java.util.UUID;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/**
 * A local lake serves a cluster only if every machine has the same folder at that path. Otherwise
 * each executor would write to its own disk, and the log would name files that no one can find.
 */
public final class SharedDisk {
  private static final int TASKS_PER_CORE = 4;

  private SharedDisk() {}

  /** Has tasks look for a file that the driver has just made. It leaves nothing behind. */
  public static void probe(TableHome lake, SparkSession spark) {
    String folder = Storage.shown(lake.path("."));
    if (Storage.isS3(folder)) {
      return;
    }
    File root = new File(folder);
    // Who may only read the lake can leave no file there, and scatter none.
    if (root.exists() && !root.canWrite()) {
      requireSeenByTasks(root, spark);
      return;
    }
    Path probe = lake.path(".probe-" + UUID.randomUUID());
    Uncheck.run(() -> AtomicFiles.create(probe, new byte[0], lake.configuration()));
    try {
      requireSeenByTasks(new File(Storage.shown(probe)), spark);
    } finally {
      Uncheck.run(() -> AtomicFiles.delete(probe, lake.configuration()));
    }
  }

  /** For a task, which is given a file of the lake that the driver has seen. */
  static void requireInSight(File file) {
    if (!file.exists()) {
      throw new UsageException(
          "An executor cannot see %s, so the lake is on a disk that the cluster does not share. Put it on S3, or on a disk that every machine has at that path."
              .formatted(file));
    }
  }

  private static void requireSeenByTasks(File file, SparkSession spark) {
    int tasks = TASKS_PER_CORE * spark.sparkContext().defaultParallelism();
    JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(Collections.nCopies(tasks, file), tasks)
        .foreach(SharedDisk::requireInSight);
  }
}
