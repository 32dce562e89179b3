package io.churnline.lake.table;

import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/** What a table needs of the lake that it is in. */
public interface TableHome {
  /** Holds the format version. A folder without it is no lake. */
  String FORMAT_FILE = "lake.json";

  Path path(String relative);

  Configuration configuration();

  Broadcast<SerializableConfiguration> configurationForTasks(SparkSession spark);

  LogWatch watch();

  ErasedIds forgotten();

  void prepareForWriting();

  /** Before a table's first commit: refuses if it has had a log before, which was lost. */
  void requireNoLostLog(Table<?> table, Staging staging);
}
