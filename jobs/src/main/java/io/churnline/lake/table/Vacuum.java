package io.churnline.lake.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import io.churnline.support.Words;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Deletes the files in a table's folder that its log, read whole, shows to be unused. Where there
 * is doubt they stay, and the result says why.
 */
public final class Vacuum {
  /**
   * What has been deleted.
   *
   * @param doubts a sentence for each reason why files were kept
   */
  public record Freed(long files, long bytes, List<String> doubts) {
    public static final Freed NOTHING = new Freed(0, 0, List.of());

    public Freed and(Freed other) {
      return new Freed(
          files + other.files,
          bytes + other.bytes,
          Stream.concat(doubts.stream(), other.doubts.stream()).toList());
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
    Map<String, FileStatus> listed = dataFiles();
    LogState state = table.log().latest();
    state.protocol().requireWritable(table.root());
    Map<String, FileStatus> files = unused(listed, state);
    files.values().removeIf(file -> file.getModificationTime() >= since.toEpochMilli());
    if (files.isEmpty()) {
      return Freed.NOTHING;
    }
    String doubt = doubtAboutLog(listed, state);
    if (doubt == null) {
      doubt = Uncheck.apply(this::spareReplacedSince, since, files);
    }
    return doubt == null ? Uncheck.apply(this::delete, files) : kept(files.size(), doubt);
  }

  /** Deletes, whatever their age, the files whose writer knew of fewer marks. */
  public Freed writtenBefore(ErasedIds forgotten) {
    Map<String, FileStatus> listed = dataFiles();
    LogState state = table.log().latest();
    state.protocol().requireWritable(table.root());
    Map<String, FileStatus> files = unused(listed, state);
    files.keySet().removeIf(path -> knew(path, forgotten));
    if (files.isEmpty()) {
      return Freed.NOTHING;
    }
    if (state.version() >= 0) {
      // A job that has not seen the marks loses this version, and then sees them.
      table.snapshot().change(ErasedIds.OPERATION).commit();
      state = table.log().latest();
      files = unused(files, state);
    }
    String doubt = doubtAboutLog(listed, state);
    return doubt == null ? Uncheck.apply(this::delete, files) : kept(files.size(), doubt);
  }

  /** Whether there are unused files that {@link #writtenBefore} would spare. */
  public boolean findsAnyWrittenSince(ErasedIds forgotten) {
    return table.snapshot().exists()
        && unused(dataFiles(), table.log().latest()).keySet().stream()
            .anyMatch(path -> knew(path, forgotten));
  }

  /** Whether the failure is that of reading a table's file that has since been deleted. */
  public static boolean mayHaveCaused(Throwable failure) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof FileNotFoundException
                    && Objects.toString(cause.getMessage())
                        .contains("/" + Staging.FOLDER_COLUMN + "="));
  }

  // By path below the table. Listed before the log is read, so a commit in between spares its
  // files.
  private Map<String, FileStatus> dataFiles() {
    Map<String, FileStatus> files = new TreeMap<>();
    String root = table.root().toUri().getPath() + "/";
    for (FileStatus file : Uncheck.get(() -> Storage.filesBelow(table.root(), conf))) {
      String path = file.getPath().toUri().getPath();
      if (path.startsWith(root) && !path.startsWith(root + DeltaLog.FOLDER + "/")) {
        files.put(path.substring(root.length()), file);
      }
    }
    files
        .keySet()
        .removeIf(path -> !isOurs(path) && new Path("/" + path).getName().startsWith("."));
    return files;
  }

  private static Map<String, FileStatus> unused(Map<String, FileStatus> files, LogState state) {
    Map<String, FileStatus> unused = new TreeMap<>(files);
    unused.keySet().removeAll(held(state));
    return unused;
  }

  private static Set<String> held(LogState state) {
    return state.files().values().stream()
        .flatMap(List::stream)
        .map(DataFile::path)
        .collect(Collectors.toSet());
  }

  /** Why the log may not name all that the table holds, as the listing names it; or null. */
  private String doubtAboutLog(Map<String, FileStatus> listed, LogState state) {
    if (state.version() < 0) {
      return "it has no log. If its first job is running or was stopped, let a run finish."
          + " If the log was lost, restore it, or delete the folder";
    }
    for (String path : held(state)) {
      if (!isOurs(path) || path.contains("%")) {
        return "another tool has written " + path + " into its log. Rebuild that with --force";
      }
      if (!listed.containsKey(path)
          && !Uncheck.get(
              () -> table.root().getFileSystem(conf).exists(new Path(table.root(), path)))
          && held(table.log().latest()).contains(path)) {
        return "its log names " + path + ", which is gone. Restore it, or the log's last commits";
      }
    }
    return null;
  }

  /** Returns why the log does not tell what has been replaced since then, or null. */
  private String spareReplacedSince(Instant since, Map<String, FileStatus> files)
      throws IOException {
    LogFiles log = LogFiles.list(table.root(), conf);
    Map.Entry<Long, FileStatus> first = log.commits().firstEntry();
    if (!log.leadsFrom(first.getKey(), log.lastVersion())) {
      return "its log has a gap. Restore the commit that is missing or empty";
    }
    if (first.getKey() > 0 && first.getValue().getModificationTime() >= since.toEpochMilli()) {
      return "its log does not reach back far enough to tell when they were replaced";
    }
    for (FileStatus commit : log.commits().values()) {
      if (commit.getModificationTime() >= since.toEpochMilli()) {

        try {
          for (String action : LogHistory.linesOf(commit.getPath(), conf)) {
            files.remove(Json.MAPPER.readTree(action).path("remove").path("path").asText());
          }
        } catch (JsonProcessingException e) {
          return "the commit " + commit.getPath().getName() + " cannot be read. Restore it";
        }
      }
    }
    return null;
  }

  private Freed delete(Map<String, FileStatus> files) throws IOException {
    FileSystem fileSystem = table.root().getFileSystem(conf);
    Set<Path> folders = new HashSet<>();
    Freed freed = Freed.NOTHING;
    for (Map.Entry<String, FileStatus> file : files.entrySet()) {
      if (isOurs(file.getKey())) {
        AtomicFiles.delete(file.getValue().getPath(), conf);
        folders.add(new Path(table.root(), Staging.folderOf(file.getKey())));
        freed = freed.and(new Freed(1, file.getValue().getLen(), List.of()));
      }
    }
    for (Path folder : folders) {
      if (Storage.filesBelow(folder, conf).isEmpty()) {
        fileSystem.delete(folder, true);
      }
    }
    List<String> foreign = files.keySet().stream().filter(path -> !isOurs(path)).toList();
    return foreign.isEmpty()
        ? freed
        : freed.and(
            kept(foreign.size(), "Churnline did not write " + foreign.get(0) + ". Move it away"));
  }

  private Freed kept(int files, String reason) {
    String where = table.lake() + "/" + table.name();
    return new Freed(
        0,
        0,
        List.of("Kept " + Words.counted(files, "file") + " in " + where + ": " + reason + "."));
  }

  private static boolean isOurs(String path) {
    return Staging.erasuresKnownTo(Staging.folderOf(path)).isPresent();
  }

  private static boolean knew(String path, ErasedIds forgotten) {
    return Staging.erasuresKnownTo(Staging.folderOf(path)).orElse(-1) >= forgotten.marks().size();
  }
}
