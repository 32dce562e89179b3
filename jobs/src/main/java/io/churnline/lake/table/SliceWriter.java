package io.churnline.lake.table;

import io.churnline.support.CannotWriteException;
import io.churnline.support.Storage;
import io.churnline.support.spark.InternalRows;
import io.churnline.support.spark.PlainRows;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.util.AutoCloseables.ParquetCloseResourceException;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.SerializableConfiguration;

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

  private final Staging staging;
  private final Configuration conf;
  private final Map<String, OpenFile> open = new LinkedHashMap<>();
  private final Written written = new Written();
  private final Function<Object[], InternalRow> asRow;

  public SliceWriter(Staging staging, Configuration conf) {
    staging.requireLakeInSight();
    this.staging = staging;
    this.conf = conf;
    this.asRow = PlainRows.writer(staging.schema());
  }

  /** Writes the rows of a query, each to the slice that this column names. */
  static List<Written> writeAll(
      Dataset<Row> rows,
      String sliceColumn,
      Staging staging,
      Broadcast<SerializableConfiguration> conf) {
    int sliceAt = rows.schema().fieldIndex(sliceColumn);
    boolean dated = rows.schema().apply(sliceAt).dataType().equals(DataTypes.DateType);
    return InternalRows.of(rows)
        .mapPartitions(
            part -> {
              try (SliceWriter out = new SliceWriter(staging, conf.value().value())) {
                while (part.hasNext()) {
                  InternalRow row = part.next();
                  String slice =
                      dated
                          ? LocalDate.ofEpochDay(row.getInt(sliceAt)).toString()
                          : row.getString(sliceAt);
                  if (out.open.size() == MOST_OPEN && !out.open.containsKey(slice)) {
                    out.finish(out.open.keySet().iterator().next());
                  }
                  out.write(slice, row);
                }
                return List.of(out.written()).iterator();
              }
            })
        .collect();
  }

  /**
   * @param cells for each column null, a Boolean, Long, Double or Instant, or text as a String or
   *     in UTF-8
   */
  public void write(String slice, Object[] cells) {
    write(slice, asRow.apply(cells));
  }

  private void write(String slice, InternalRow row) {
    try {
      OpenFile file = open.get(slice);
      if (file == null) {
        file = new OpenFile(slice);
        open.put(slice, file);
      }
      file.writer.write(row);
      file.rows++;
    } catch (IOException | FSError e) {
      throw failure(e);
    }
  }

  /** Ends the slice's file, and frees its memory. */
  public void finish(String slice) {
    OpenFile file = open.remove(slice);
    try {
      if (file != null) {
        written.files.add(file.finish());
      }
    } catch (IOException | FSError e) {
      throw failure(e);
    } catch (ParquetCloseResourceException e) {
      throw failure(e.getCause());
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

  private final class OpenFile {
    private final String path;
    private final ParquetRows.NewFile file;
    private final ParquetWriter<InternalRow> writer;
    private long rows;

    OpenFile(String slice) throws IOException {
      String name =
          Staging.FOLDER_COLUMN + "=" + slice + "/part-" + UUID.randomUUID() + ".snappy.parquet";
      Path folder = new Path(staging.folder());
      this.path = folder.getName() + "/" + name;
      this.file = new ParquetRows.NewFile(new Path(folder, name), conf);
      this.writer = ParquetRows.writer(file, staging.schema());
    }

    DataFile finish() throws IOException {
      writer.close();
      return new DataFile(path, file.size(), rows);
    }
  }
}
