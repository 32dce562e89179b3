package io.churnline.connector.file;

import io.churnline.connector.spi.ListHead;
import io.churnline.connector.spi.Sink;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Fingerprint;
import io.churnline.support.S3Access;
import io.churnline.support.Storage;
import io.churnline.support.StoreFaults;
import io.churnline.support.UsageException;
import io.churnline.support.UserFile;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.InputFile;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** One file, local or on S3. It is written beside its place, and then put there in one step. */
abstract class FileSink implements Sink {

  private final String location;
  private final Configuration conf;

  /**
   * @param conf may be null for a local file
   */
  FileSink(String location, Configuration conf) {
    this.location = location;
    this.conf = conf;
  }

  /** Returns the number of rows. */
  abstract long write(Dataset<Row> rows, Path file) throws IOException;

  /**
   * Hands over each row's cells by the names of their columns, until one passes the test.
   *
   * @return whether one did
   */
  abstract boolean readUntil(InputFile file, Predicate<Map<String, String>> test)
      throws IOException;

  @Override
  public final long replace(Dataset<Row> rows, LastCheck lastCheck) throws IOException {
    if (Storage.isS3(location)) {
      return UserFile.withDraft(
          localCopy(),
          draft -> {
            long written = write(rows, draft);
            upload(draft, lastCheck);
            return written;
          });
    }
    return UserFile.replace(
        local(),
        draft -> {
          long written = write(rows, draft);
          lastCheck.run(headOfDraft(draft));
          return written;
        });
  }

  @Override
  public final Optional<ListHead> head() throws IOException {
    Optional<InputFile> file = file();
    return file.isEmpty() ? Optional.empty() : Optional.of(headOf(file.get()));
  }

  @Override
  public final boolean holdsAny(Predicate<String> id) throws IOException {
    Optional<InputFile> file = file();
    return file.isPresent()
        && file.get().getLength() > 0
        && readUntil(file.get(), row -> id.test(row.get(Columns.ENTITY_ID)));
  }

  @Override
  public final void deleteDrafts() throws IOException {
    UserFile.deleteDrafts(Storage.isS3(location) ? localCopy() : local());
  }

  private Optional<InputFile> file() throws IOException {
    if (!Storage.isS3(location)) {
      return Optional.of(local()).filter(Files::isRegularFile).map(DiskFile::new);
    }
    S3Access.require(location, conf);
    try {
      return Optional.of(HadoopInputFile.fromPath(remote(), conf));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    }
  }

  private Supplier<ListHead> headOfDraft(Path draft) {
    return () -> Uncheck.get(() -> headOf(new DiskFile(draft)));
  }

  private ListHead headOf(InputFile file) throws IOException {
    List<Map<String, String>> first = new ArrayList<>();
    try {
      if (file.getLength() > 0) {
        readUntil(file, row -> first.add(row) && first.size() == ListHead.ROWS);
      }
    } catch (IOException | RuntimeException e) {
      if (StoreFaults.isBehind(e)) {
        throw e;
      }
      // It holds something, which is no list.
      return ListHead.of(List.of(Map.of()), file.getLength());
    }
    return ListHead.of(first, file.getLength());
  }

  // An object shows when its stream is closed, so the stream of a failed copy must be aborted.
  private void upload(Path draft, LastCheck lastCheck) throws IOException {
    FSDataOutputStream out = remote().getFileSystem(conf).create(remote(), true);
    try {
      Files.copy(draft, out);
      lastCheck.run(headOfDraft(draft));
    } catch (IOException | RuntimeException e) {
      out.abort();
      throw e;
    }
    out.close();
  }

  // Names the drafts of an object, and is never made itself.
  private Path localCopy() {
    return Path.of(System.getProperty("java.io.tmpdir"), Fingerprint.of(location));
  }

  private Path local() {
    String path = location.replaceFirst("^file:(//)?", "");
    if (path.contains("://")) {
      throw new UsageException("A published file is local or on s3a://, not " + location);
    }
    return Path.of(path).toAbsolutePath();
  }

  private org.apache.hadoop.fs.Path remote() {
    return new org.apache.hadoop.fs.Path(location.replaceFirst("^s3://", "s3a://"));
  }
}
