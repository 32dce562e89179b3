package io.churnline.lake.table;

import io.churnline.support.CannotWriteException;
import io.churnline.support.Pause;
import io.churnline.support.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The one primitive that every commit rests on: create a whole file unless it exists. Of any number
 * of processes that try at once, exactly one succeeds, and no reader sees part of the file.
 */
public final class AtomicFiles {
  private static final String CONDITIONAL_PUT = "fs.option.create.conditional.overwrite";
  private static final int ATTEMPTS = 5;
  // Delta Kernel names those of its checkpoints in the same way.
  private static final Pattern DRAFT = Pattern.compile("\\..*\\.tmp");

  private interface Publisher {
    void publish(java.nio.file.Path draft, java.nio.file.Path file) throws IOException;
  }

  private AtomicFiles() {}

  /** Returns false if another writer's file is there. */
  public static boolean create(Path file, byte[] content, Configuration conf) throws IOException {
    return Storage.isS3(file.toString())
        ? putIfAbsent(file, content, conf)
        : linkIfAbsent(file, content);
  }

  /** Puts a whole file in the place of any that is there. */
  public static void replace(Path file, byte[] content, Configuration conf) throws IOException {
    if (Storage.isS3(file.toString())) {
      try (OutputStream out = file.getFileSystem(conf).create(file, true)) {
        out.write(content);
      }
      return;
    }
    publish(
        file, content, (draft, local) -> Files.move(draft, local, StandardCopyOption.ATOMIC_MOVE));
  }

  /** Fails if the file stays, where Hadoop would only return false. */
  public static void delete(Path file, Configuration conf) throws IOException {
    FileSystem fileSystem = file.getFileSystem(conf);
    if (!fileSystem.delete(file, false) && fileSystem.exists(file)) {
      throw new IOException("Cannot delete " + file);
    }
  }

  /** Deletes what crashes have left below a folder. A writer that is still at work starts over. */
  public static void deleteDrafts(Path folder, Configuration conf) throws IOException {
    if (!Storage.isS3(folder.toString())) {
      for (FileStatus file : Storage.filesBelow(folder, conf)) {
        if (DRAFT.matcher(file.getPath().getName()).matches()) {
          delete(file.getPath(), conf);
        }
      }
    }
  }

  private static boolean publish(Path file, byte[] content, Publisher publisher)
      throws CannotWriteException {
    java.nio.file.Path local = java.nio.file.Path.of(file.toUri().getPath());
    for (int attempt = 1; ; attempt++) {
      java.nio.file.Path draft = local.resolveSibling("." + UUID.randomUUID() + ".tmp");
      try {
        Files.createDirectories(local.getParent());
        Files.write(draft, content, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
        publisher.publish(draft, local);
        return true;
      } catch (IOException e) {
        // Also thrown for a file in the place of a folder.
        if (e instanceof FileAlreadyExistsException && Files.exists(local)) {
          return false;
        }
        if (!(e instanceof NoSuchFileException) || attempt == ATTEMPTS) {
          throw new CannotWriteException(file, e);
        }
      } finally {
        FileUtils.deleteQuietly(draft.toFile());
      }
    }
  }

  // A rename would replace the other writer's file; a hard link refuses to.
  private static boolean linkIfAbsent(Path file, byte[] content) throws IOException {
    return publish(file, content, (draft, local) -> Files.createLink(local, draft));
  }

  private static boolean putIfAbsent(Path file, byte[] content, Configuration conf)
      throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        FSDataOutputStreamBuilder<?, ?> put = file.getFileSystem(conf).createFile(file);
        try (OutputStream out = put.overwrite(true).must(CONDITIONAL_PUT, true).build()) {
          out.write(content);
        }
        return true;
      } catch (IOException refusal) {
        // Only the file tells who won: a retried put is refused by its own first try, and S3
        // answers 409 while a rival put, which may yet fail, is in flight.
        try {
          return Arrays.equals(Storage.read(file, conf), content);
        } catch (FileNotFoundException e) {
          if (attempt == ATTEMPTS) {
            throw refusal;
          }
          Pause.beforeAttempt(attempt);
        }
      }
    }
  }
}
