package io.churnline.lake;

import io.churnline.support.Pause;
import io.churnline.support.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.Path;

/**
 * The one primitive that every commit rests on: create a whole file unless it exists. Of any number
 * of processes that try at once, exactly one succeeds, and no reader sees part of the file.
 */
public final class AtomicFiles {
  private static final String CONDITIONAL_PUT = "fs.option.create.conditional.overwrite";
  private static final int S3_ATTEMPTS = 5;

  private AtomicFiles() {}

  /** Returns false if another writer's file is there. */
  public static boolean create(Path file, byte[] content, Configuration conf) throws IOException {
    return Storage.isS3(file.toString())
        ? putIfAbsent(file, content, conf)
        : linkIfAbsent(java.nio.file.Path.of(file.toUri().getPath()), content);
  }

  /** Puts a whole file in the place of any that is there. */
  public static void replace(Path file, byte[] content, Configuration conf) throws IOException {
    if (Storage.isS3(file.toString())) {
      try (OutputStream out = file.getFileSystem(conf).create(file, true)) {
        out.write(content);
      }
      return;
    }
    java.nio.file.Path local = java.nio.file.Path.of(file.toUri().getPath());
    java.nio.file.Path draft = draftOf(local);
    try {
      Files.write(draft, content, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
      Files.move(draft, local, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static java.nio.file.Path draftOf(java.nio.file.Path file) throws IOException {
    Files.createDirectories(file.getParent());
    return file.resolveSibling("." + UUID.randomUUID() + ".tmp");
  }

  // A rename would replace the other writer's file; a hard link refuses to.
  private static boolean linkIfAbsent(java.nio.file.Path file, byte[] content) throws IOException {
    java.nio.file.Path draft = draftOf(file);
    try {
      Files.write(draft, content, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
      Files.createLink(file, draft);
      return true;
    } catch (FileAlreadyExistsException e) {
      return false;
    } finally {
      Files.deleteIfExists(draft);
    }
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
          if (attempt == S3_ATTEMPTS) {
            throw refusal;
          }
          Pause.beforeAttempt(attempt);
        }
      }
    }
  }
}
