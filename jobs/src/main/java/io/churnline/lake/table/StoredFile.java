package io.churnline.lake.table;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Options.OpenFileOptions;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.FutureIO;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.Type;

/**
 * A file of a table. It never changes and its size is known, so the store need not be asked about
 * it.
 */
public record StoredFile(String path, long size) implements Serializable {
  // Up to this size, one request for all is quicker than several for the footer and some columns.
  private static final long READ_WHOLE = 4L << 20;

  List<String> columnNames(Configuration conf) throws IOException {
    try (ParquetFileReader footer = ParquetFileReader.open(input(conf))) {
      return footer.getFileMetaData().getSchema().getFields().stream().map(Type::getName).toList();
    }
  }

  /** A small file is fetched at once, and then read from memory as often as need be. */
  InputFile input(Configuration conf) throws IOException {
    Path file = new Path(path);
    if (size > READ_WHOLE) {
      return HadoopInputFile.fromStatus(new FileStatus(size, false, 1, 0, 0, file), conf);
    }
    FileSystem store = file.getFileSystem(conf);
    try (InputStream in =
        FutureIO.awaitFuture(
            (store instanceof LocalFileSystem disk ? disk.getRaw() : store)
                .openFile(file)
                .optLong(OpenFileOptions.FS_OPTION_OPENFILE_LENGTH, size)
                .opt(
                    OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY,
                    OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_WHOLE_FILE)
                .build())) {
      byte[] content = new byte[(int) size];
      return new Fetched(path, content, in.readNBytes(content, 0, content.length));
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Fetched(String path, byte[] content, int length) implements InputFile {
    @Override
    public long getLength() {
      return length;
    }

    @Override
    public SeekableInputStream newStream() {
      ByteArrayInputStream in = new ByteArrayInputStream(content, 0, length);
      return new DelegatingSeekableInputStream(in) {
        @Override
        public long getPos() {
          return (long) length - in.available();
        }

        @Override
        public void seek(long position) throws IOException {
          in.reset();
          in.skipNBytes(position);
        }
      };
    }

    @Override
    public String toString() {
      return path;
    }
  }
}
