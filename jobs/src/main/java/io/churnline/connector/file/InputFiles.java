package io.churnline.connector.file;

import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.DataException;
import io.churnline.support.S3Access;
import io.churnline.support.Storage;
import io.churnline.support.StoreFaults;
import io.churnline.support.UserFile;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.EtagSource;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.UnsupportedFileSystemException;

/** Finds the files that a source's path means. */
public final class InputFiles {
  private static final String DELTA_LOG = "_delta_log";
  private static final Pattern NOT_DATA =
      Pattern.compile(
          "(?i)(readme|licen[cs]e)(\\.txt)?|thumbs\\.db|desktop\\.ini|_.*"
              + "|.*\\.(md|ya?ml|md5|sha256)"
              + "|.*\\.(part|partial|filepart|crdownload|tmp|inprogress|_COPYING_)"
              // What Redshift, Athena and mysqldump write beside the data.
              + "|.*manifest|[-\\p{XDigit}]{36}-manifest\\.csv|.*\\.(metadata|sql)");
  private static final Pattern DELTA_COMMIT =
      Pattern.compile("(?:(.*)/)?_delta_log/\\d{20}\\.json");

  private InputFiles() {}

  /**
   * The files by name, without hidden ones and those that start with an underscore.
   *
   * @param path a file, a folder or a glob, which may hold {@code {date}}
   */
  public static List<InputFile> list(String path, Configuration conf) {
    S3Access.require(path, conf);
    try {
      FileSystem fileSystem = new Path(path).getFileSystem(conf);
      // A name such as "export [1].csv" is first taken as it stands.
      FileStatus exact =
          path.contains(SourceSpec.DATE_PLACEHOLDER) ? null : status(fileSystem, new Path(path));
      if (exact != null && exact.isFile()) {
        return List.of(file(exact.getPath().getName(), exact, null));
      }
      PathPattern pattern = exact != null ? PathPattern.folder(path) : PathPattern.of(path);
      return pattern == null ? List.of() : matches(fileSystem, pattern);
    } catch (UnsupportedFileSystemException | IllegalArgumentException e) {
      throw new DataException("Cannot list " + path + ": " + e.getMessage(), e);
    } catch (IOException e) {
      throw StoreFaults.failure("Cannot list " + path, e);
    }
  }

  /** Whether {@link #list} gives this file, under any of its names, or would if it were there. */
  public static boolean includes(String path, String file) {
    String target = canonical(file);
    if (canonical(path).equals(target)) {
      return true;
    }
    return Stream.of(PathPattern.folder(path), PathPattern.of(path))
        .filter(Objects::nonNull)
        .anyMatch(
            pattern -> {
              String root = StringUtils.stripEnd(canonical(pattern.root()), "/") + "/";
              String name = target.substring(Math.min(root.length(), target.length()));
              return target.startsWith(root)
                  && !isHidden(name)
                  && pattern.names().matcher(name).matches();
            });
  }

  private static String canonical(String location) {
    String local = location.replaceFirst("^file:(//)?", "");
    return local.contains("://")
        ? location.replaceFirst("^s3://", "s3a://")
        : Uncheck.get(() -> UserFile.behindLinks(java.nio.file.Path.of(local))).toString();
  }

  private static List<InputFile> matches(FileSystem fileSystem, PathPattern pattern)
      throws IOException {
    Path root = fileSystem.makeQualified(new Path(pattern.root()));
    String prefix = root.toUri().getPath();
    int nameStart = prefix.length() + (prefix.endsWith("/") ? 0 : 1);
    Map<String, FileStatus> byName = new TreeMap<>();
    for (FileStatus status : filesBelow(fileSystem, root, pattern)) {
      String path = status.getPath().toUri().getPath();
      byName.put(path.substring(Math.min(nameStart, path.length())), status);
    }
    Map<String, FileStatus> tables = lastCommits(byName);
    if (tables.containsKey("")) {
      if (!pattern.names().matcher("").matches()) {
        throw new DataException(
            root
                + " is a Delta table, whose files cannot be read one by one. Give its folder as the path.");
      }
      return List.of(table(root.getName(), tables.get(""), null));
    }
    // A table's folder also holds the rows that were deleted from it.
    byName
        .keySet()
        .removeIf(name -> tables.keySet().stream().anyMatch(table -> name.startsWith(table + "/")));
    byName.putAll(tables);
    List<InputFile> files = new ArrayList<>();
    byName.forEach(
        (name, status) -> {
          Matcher match = pattern.names().matcher(name);
          if (!name.isEmpty() && !isHidden(name) && match.matches()) {
            LocalDate date = match.groupCount() == 0 ? null : date(match.group(1), name);
            files.add(
                tables.containsKey(name) ? table(name, status, date) : file(name, status, date));
          }
        });
    return files;
  }

  /** For each Delta table among the files, which are in order, the file of its last commit. */
  private static Map<String, FileStatus> lastCommits(Map<String, FileStatus> byName) {
    Map<String, FileStatus> commits = new HashMap<>();
    byName.forEach(
        (name, status) -> {
          Matcher commit = DELTA_COMMIT.matcher(name);
          if (name.contains(DELTA_LOG) && commit.matches()) {
            commits.put(Objects.requireNonNullElse(commit.group(1), ""), status);
          }
        });
    return commits;
  }

  private static InputFile table(String name, FileStatus lastCommit, LocalDate date) {
    Path commit = lastCommit.getPath();
    String version = InputFile.DELTA_VERSION + commit.getName() + "-" + version(lastCommit);
    return new InputFile(
        name, commit.getParent().getParent().toString(), lastCommit.getLen(), version, date);
  }

  private static List<FileStatus> filesBelow(FileSystem fileSystem, Path root, PathPattern pattern)
      throws IOException {
    List<FileStatus> found = new ArrayList<>();
    try {
      if (Storage.isS3(root.toString())) {
        // One request for each thousand files, however many folders they are in.
        RemoteIterator<LocatedFileStatus> all = fileSystem.listFiles(root, true);
        while (all.hasNext()) {
          found.add(all.next());
        }
      } else {
        walk(fileSystem, root, pattern, 0, found);
      }
    } catch (FileNotFoundException e) {
      if (status(fileSystem, root) != null) {
        throw e;
      }
    }
    return found;
  }

  /** Hadoop's own recursive listing starts a process for each local file, to learn its owner. */
  private static void walk(
      FileSystem fileSystem, Path folder, PathPattern pattern, int depth, List<FileStatus> found)
      throws IOException {
    for (FileStatus entry : fileSystem.listStatus(folder)) {
      String name = entry.getPath().getName();
      if (!entry.isDirectory()) {
        found.add(entry);
      } else if (name.equals(DELTA_LOG)
          || (!isHiddenLevel(name) && pattern.mayEnter(name, depth))) {
        walk(fileSystem, entry.getPath(), pattern, depth + 1, found);
      }
    }
  }

  /** Also the lock files of Office, the thumbnails of Windows, notes and pipeline files. */
  static boolean isHidden(String name) {
    return NOT_DATA.matcher(name.substring(name.lastIndexOf('/') + 1)).matches()
        || Arrays.stream(name.split("/", -1)).anyMatch(InputFiles::isHiddenLevel);
  }

  /** A partition column's name may start with an underscore, as in _date=2025-03-01. */
  private static boolean isHiddenLevel(String level) {
    return level.startsWith(".")
        || (level.startsWith("_") && !level.contains("="))
        || level.startsWith("~$")
        || level.endsWith("_$folder$");
  }

  private static FileStatus status(FileSystem fileSystem, Path path) throws IOException {
    try {
      return fileSystem.getFileStatus(path);
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  private static InputFile file(String name, FileStatus status, LocalDate date) {
    return new InputFile(name, status.getPath().toString(), status.getLen(), version(status), date);
  }

  private static String version(FileStatus status) {
    return status instanceof EtagSource tagged && tagged.getEtag() != null
        ? tagged.getEtag().replace("\"", "")
        : status.getModificationTime() + "-" + status.getLen();
  }

  private static LocalDate date(String text, String name) {
    try {
      return LocalDate.parse(text);
    } catch (DateTimeParseException e) {
      throw new DataException(name + " is named for " + text + ", which is not a date.", e);
    }
  }
}
