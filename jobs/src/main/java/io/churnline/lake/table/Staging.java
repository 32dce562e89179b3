package io.churnline.lake.table;

import io.churnline.support.Storage;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where tasks put the new files of one change. Each change has a folder of its own, so writers
 * never meet and a crash leaves only litter.
 *
 * @param schema as it is stored
 * @param formatFile that of the lake, which is there before any task writes
 */
public record Staging(String folder, StructType schema, String formatFile) implements Serializable {
  static final String FOLDER_COLUMN = "_part";
  private static final Logger LOG = LoggerFactory.getLogger(Staging.class);
  private static final Pattern FOLDER = Pattern.compile("w(\\d+)-[0-9a-f-]{36}");

  /**
   * @param erasures how many forgotten customers the rows are known to be free of
   */
  static Staging in(Table<?> table, StructType schema, int erasures) {
    return new Staging(
        new Path(table.root(), "w" + erasures + "-" + UUID.randomUUID()).toString(),
        schema,
        Storage.shown(table.lake().path(TableHome.FORMAT_FILE)));
  }

  /** An executor may have joined after {@link SharedDisk#probe}. */
  void requireLakeInSight() {
    if (!Storage.isS3(formatFile)) {
      SharedDisk.requireInSight(new File(formatFile));
    }
  }

  /** What {@link #in} was told for the folder of this name; empty if it is not such a folder. */
  public static Optional<Integer> erasuresKnownTo(String folderName) {
    Matcher name = FOLDER.matcher(folderName);
    return name.matches() ? Optional.of(Integer.parseInt(name.group(1))) : Optional.empty();
  }

  /** The first part of a path below a table; empty for a file that lies in the table's folder. */
  static String folderOf(String path) {
    return path.substring(0, Math.max(0, path.indexOf('/')));
  }

  static String sliceOf(DataFile file) {
    return new Path(file.path()).getParent().getName().substring(FOLDER_COLUMN.length() + 1);
  }

  /** Only for rows that are certain never to be committed. */
  void discard(Configuration conf) {
    try {
      new Path(folder).getFileSystem(conf).delete(new Path(folder), true);
    } catch (IOException e) {
      LOG.warn("{} is left for maintain to delete", folder, e);
    }
  }
}
