package io.churnline.lake.table;

import io.churnline.support.CannotWriteException;
import io.churnline.support.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * Writes one task's rows to a new file for each slice, straight to where it will stay. Hadoop's
 * committers rename files, which S3 does by copying, and a Delta commit makes that needless: the
 * file of a failed or repeated task is never named in it.
 */
public final class SliceWriter implements AutoCloseable {
  /** Rows may alternate between this many slices without being sorted. */
  static final int MOST_OPEN = 2;

  /** What a task hands back for {@link Change#add}. */
  public static final class Written implements Serializable {
    final List<DataFile> files = new ArrayList<>();
  }

  private record OpenFile(String path, RowWriter rows) {}

  private final Staging staging;
  private final Configuration conf;
  private final Map<String, OpenFile> open = new LinkedHashMap<>();
  private final Written written = new Written();

  public SliceWriter(Staging staging, Configuration conf) {
    staging.requireLakeInSight();
    this.staging = staging;
    this.conf = conf;
  }

  /** Writes the rows of a query, each to the slice that this column names. */
  static Written writeAll(
      Iterator<InternalRow> rows, int sliceAt, Staging staging, Configuration conf) {
    try (SliceWriter out = new SliceWriter(staging, conf)) {
      while (rows.hasNext()) {
        Object[] cells = RowWriter.cellsOf(rows.next().copy(), staging.schema());
        String slice =
            (cells[sliceAt] instanceof Integer day ? LocalDate.ofEpochDay(day) : cells[sliceAt])
                .toString();
        if (out.open.size() == MOST_OPEN && !out.open.containsKey(slice)) {
          out.finish(out.open.keySet().iterator().next());
        }
        out.write(slice, cells);
      }
      return out.written();
    }
  }

  /**
   * @param cells for each column null, a Boolean, Long, Double or Instant, or text as a String or
   *     in UTF-8. None of it may be changed afterwards.
   */
  public void write(String slice, Object[] cells) {
    try {
      OpenFile file = open.get(slice);
      if (file == null) {
        String name =
            Staging.FOLDER_COLUMN + "=" + slice + "/part-" + UUID.randomUUID() + ".snappy.parquet";
        Path folder = new Path(staging.folder());
        file =
            new OpenFile(
                folder.getName() + "/" + name,
                new RowWriter(new Path(folder, name), staging.schema(), conf));
        open.put(slice, file);
      }
      file.rows().write(cells);
    } catch (IOException | FSError e) {
      throw failure(e);
    }
  }

  /** Ends the slice's file, and frees its memory. */
  public void finish(String slice) {
    OpenFile file = open.remove(slice);
    try {
      if (file != null) {
        written.files.add(file.rows().finish(file.path()));
      }
    } catch (IOException | FSError e) {
      throw failure(e);
    }
  }

  // Hadoop reports a full local disk as an Error, which would end the executor.
  private UncheckedIOException failure(Throwable cause) {
    return new UncheckedIOException(
        cause instanceof IOException remote && Storage.isS3(staging.folder())
            ? remote
            : new CannotWriteException(new Path(staging.folder()).getParent(), cause));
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
