package io.churnline.connector.landing;

import io.churnline.connector.spi.InputFile;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** The folder that a source's files are named from, with what their writers leave beside them. */
final class LandingFolder {
  private static final String SUCCESS = "_SUCCESS";
  private static final Pattern UNFINISHED =
      Pattern.compile(
          "(?i)_temporary|__magic.*|\\.(spark|hive)-staging.*|.*\\.inprogress(\\..*)?"
              + "|.*\\.(part|partial|filepart|crdownload|tmp|_COPYING_)");
  private static final Pattern COMMIT = Pattern.compile("\\d{20}\\.json");
  private static final Set<String> UPKEEP = Set.of("OPTIMIZE", "VACUUM START", "VACUUM END");

  private final Configuration conf;
  private final Map<Path, Map<String, FileStatus>> listings = new HashMap<>();

  /**
   * @param name relative to the landing folder, whose own name is empty
   */
  record Entry(String name, Path path) {
    static Entry of(InputFile file) {
      return new Entry(file.name(), new Path(file.uri()));
    }

    /** The day in its name, or null. */
    LocalDate day() {
      return new InputFile(name, path.toString(), 0, "", null).namedDay();
    }

    Entry child(String child) {
      return new Entry(name.isEmpty() ? child : name + "/" + child, new Path(path + "/" + child));
    }

    /** From its own folder up to the landing folder. */
    List<Entry> folders() {
      List<Entry> folders = new ArrayList<>();
      Entry at = this;
      while (!at.name.isEmpty()) {
        int slash = Math.max(0, at.name.lastIndexOf('/'));
        at = new Entry(at.name.substring(0, slash), at.path.getParent());
        folders.add(at);
      }
      return folders;
    }
  }

  LandingFolder(Configuration conf) {
    this.conf = conf;
  }

  int foldersListed() {
    return listings.size();
  }

  Instant written(InputFile file) {
    Path path = new Path(file.uri());
    if (file.deltaTable()) {
      return lastLoad(path);
    }
    FileStatus status = entries(path.getParent()).get(path.getName());
    // A file that has gone since the listing is being replaced.
    return status == null ? Instant.now() : time(status);
  }

  /** When the folder got the marker with which Hadoop and Spark end a job. */
  Optional<Instant> succeeded(Entry folder) {
    return Optional.ofNullable(entries(folder.path).get(SUCCESS)).map(LandingFolder::time);
  }

  List<Entry> subfolders(Entry folder) {
    return entries(folder.path).values().stream()
        .filter(FileStatus::isDirectory)
        .map(entry -> folder.child(entry.getPath().getName()))
        .toList();
  }

  /** Partial uploads and the files in a job's staging folder, or else that folder, by time. */
  Map<Entry, Instant> unfinished(Entry folder) {
    Map<Entry, Instant> found = new HashMap<>();
    for (FileStatus status : entries(folder.path).values()) {
      String name = status.getPath().getName();
      if (UNFINISHED.matcher(name).matches()) {
        addLeaves(folder.child(name), status, found);
      }
    }
    return found;
  }

  private void addLeaves(Entry entry, FileStatus status, Map<Entry, Instant> found) {
    Collection<FileStatus> below = status.isDirectory() ? entries(entry.path).values() : List.of();
    if (below.isEmpty()) {
      found.put(entry, time(status));
    }
    below.forEach(each -> addLeaves(entry.child(each.getPath().getName()), each, found));
  }

  // The time of a table's folder says nothing: S3 has none, and a disk's misses its partitions.
  private Instant lastLoad(Path table) {
    List<FileStatus> log = List.copyOf(entries(new Path(table, "_delta_log")).values());
    for (int i = log.size() - 1; i >= 0; i--) {
      Path file = log.get(i).getPath();
      if (COMMIT.matcher(file.getName()).matches() && !isUpkeep(file)) {
        return time(log.get(i));
      }
    }
    return Instant.EPOCH;
  }

  private boolean isUpkeep(Path commit) {
    byte[] actions = Uncheck.get(() -> Storage.read(commit, conf));
    return new String(actions, StandardCharsets.UTF_8)
        .lines()
        .map(action -> Uncheck.get(() -> Json.MAPPER.readTree(action)))
        .anyMatch(action -> UPKEEP.contains(action.at("/commitInfo/operation").asText()));
  }

  private Map<String, FileStatus> entries(Path folder) {
    return listings.computeIfAbsent(folder, this::list);
  }

  private Map<String, FileStatus> list(Path folder) {
    Map<String, FileStatus> byName = new TreeMap<>();
    for (FileStatus entry : Uncheck.get(() -> Storage.list(folder, conf))) {
      byName.put(entry.getPath().getName(), entry);
    }
    return byName;
  }

  private static Instant time(FileStatus status) {
    return Instant.ofEpochMilli(status.getModificationTime());
  }
}
