package io.churnline.lake.table;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetWriter;

/**
 * Writes one task's rows to a new file for each slice, without Spark SQL. That spares a sort, and
 * lets a task fill several tables in one pass.
 */
public final class SliceWriter implements AutoCloseable {
  /** What a task hands back for {@link Change#add}. */
  public static final class Written implements Serializable {
    final List<DataFile> files = new ArrayList<>();
  }

  private static final class OpenFile {
    final Path path;
    final ParquetWriter<Object[]> parquet;
    long rows;

    OpenFile(Path path, ParquetWriter<Object[]> parquet) {
      this.path = path;
      this.parquet = parquet;
    }
  }

  private final Staging staging;
  private final Configuration conf;
  private final Map<String, OpenFile> open = new HashMap<>();
  private final Written written = new Written();

  public SliceWriter(Staging staging, Configuration conf) {
    this.staging = staging;
    this.conf = conf;
  }

  /**
   * @param cells for each column null, a Boolean, Long, Double or Instant, or text as a String or
   *     in UTF-8. They are copied, but a byte array must not be changed afterwards.
   */
  public void write(String slice, Object[] cells) {
    try {
      OpenFile file = open.get(slice);
      if (file == null) {
        String name = "part-" + UUID.randomUUID() + ".snappy.parquet";
        Path path = new Path(staging.folder(), Staging.FOLDER_COLUMN + "=" + slice + "/" + name);
        file = new OpenFile(path, FlatParquet.create(path, staging.schema(), conf));
        open.put(slice, file);
      }
      file.parquet.write(cells);
      file.rows++;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends the slice's file, and frees its memory. */
  public void finish(String slice) {
    OpenFile file = open.remove(slice);
    if (file == null) {
      return;
    }
    try {
      file.parquet.close();
      Path part = file.path.getParent();
      written.files.add(
          new DataFile(
              String.join("/", part.getParent().getName(), part.getName(), file.path.getName()),
              file.path.getFileSystem(conf).getFileStatus(file.path).getLen(),
              file.rows));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends all files. */
  public Written written() {
    close();
    return written;
  }

  @Override
  public void close() {
    List.copyOf(open.keySet()).forEach(this::finish);
  }
}
