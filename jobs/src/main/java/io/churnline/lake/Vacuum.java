package io.churnline.lake;

import io.churnline.support.Json;
import io.churnline.support.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Deletes the files in a table's folder that the table does not hold. */
public final class Vacuum {
  /** What has been deleted. */
  public record Freed(long files, long bytes) {
    public static final Freed NOTHING = new Freed(0, 0);

    public Freed and(Freed other) {
      return new Freed(files + other.files, bytes + other.bytes);
    }
  }

  private final Table<?> table;
  private final Configuration conf;

  public Vacuum(Table<?> table) {
    this.table = table;
    this.conf = table.lake().configuration();
  }

  /** Spares what was written or replaced since then: a running job may yet commit or read it. */
  public Freed unusedSince(Instant since) {
    try {
      Map<String, FileStatus> files = dataFiles();
      files.values().removeIf(file -> file.getModificationTime() >= since.toEpochMilli());
      files.keySet().removeAll(held());
      if (!files.isEmpty()) {
        files.keySet().removeAll(removedSince(since));
      }
      return delete(files);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Deletes, whatever their age, the files whose writer knew of fewer forgotten customers. No job
   * can commit those any more.
   */
  public Freed writtenBefore(Forgotten forgotten) {
    try {
      Map<String, FileStatus> files = dataFiles();
      files
          .keySet()
          .removeIf(
              path ->
                  Staging.erasuresKnownTo(folderOf(path)).orElseThrow()
                      >= forgotten.marks().size());
      files.keySet().removeAll(held());
      return delete(files);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether the failure is that of reading a table's file that has since been deleted. */
  public static boolean mayHaveCaused(Throwable failure) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(
            cause -> {
              String message = Objects.toString(cause.getMessage());
              return (cause instanceof FileNotFoundException || message.contains("PATH_NOT_FOUND"))
                  && message.contains("/" + Staging.FOLDER_COLUMN + "=");
            });
  }

  // By path below the table. Listed before the log is read, so a commit in between spares its
  // files.
  private Map<String, FileStatus> dataFiles() throws IOException {
    Map<String, FileStatus> files = new TreeMap<>();
    int start = table.root().toUri().getPath().length() + 1;
    for (FileStatus file : Storage.filesBelow(table.root(), conf)) {
      String path = file.getPath().toUri().getPath().substring(start);
      if (Staging.erasuresKnownTo(folderOf(path)).isPresent()) {
        files.put(path, file);
      }
    }
    return files;
  }

  private Set<String> held() {
    return table.log().latest().files().values().stream()
        .flatMap(List::stream)
        .map(DataFile::path)
        .collect(Collectors.toSet());
  }

  private Set<String> removedSince(Instant since) throws IOException {
    Set<String> removed = new HashSet<>();
    for (FileStatus commit : Storage.list(new Path(table.root(), DeltaLog.FOLDER), conf)) {
      if (commit.getPath().getName().endsWith(".json")
          && commit.getModificationTime() >= since.toEpochMilli()) {
        for (String action :
            new String(Storage.read(commit.getPath(), conf), StandardCharsets.UTF_8)
                .lines()
                .toList()) {
          removed.add(Json.MAPPER.readTree(action).path("remove").path("path").asText());
        }
      }
    }
    return removed;
  }

  private Freed delete(Map<String, FileStatus> files) throws IOException {
    FileSystem fileSystem = table.root().getFileSystem(conf);
    Set<Path> folders = new HashSet<>();
    for (FileStatus file : files.values()) {
      fileSystem.delete(file.getPath(), false);
      folders.add(file.getPath().getParent().getParent());
    }
    for (Path folder : folders) {
      if (Storage.filesBelow(folder, conf).isEmpty()) {
        fileSystem.delete(folder, true);
      }
    }
    return new Freed(files.size(), files.values().stream().mapToLong(FileStatus::getLen).sum());
  }

  private static String folderOf(String path) {
    return path.substring(0, Math.max(0, path.indexOf('/')));
  }
}
