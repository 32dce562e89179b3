package io.churnline.lake;

import io.churnline.lake.table.AtomicFiles;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.lake.table.DataFile;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Staging;
import io.churnline.lake.table.Table;
import io.churnline.support.CannotWriteException;
import io.churnline.support.Storage;
import io.churnline.support.UsageException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * Copies a lake as it was at one moment, beside running jobs. That is what a crash at that moment
 * would have left, so a run can go on from it. Files that no table uses are left behind.
 */
public final class LakeCopy {
  private static final Pattern DERIVED =
      Pattern.compile(
          "(clean|rejects|checks|daily|periods|carryover|examples|features|labels)(/.*)?");
  private static final Pattern RAW = Pattern.compile("raw(/.*)?");
  private static final Pattern OF_MODELS =
      Pattern.compile("(models|registry|scores|monitoring|reports)(/.*)?");

  private final Lake from;
  private final Lake to;
  private final Configuration conf;

  private record Version(long length, long modified) {}

  /** The target may hold the marks of erased customers, which stay, and nothing else. */
  public LakeCopy(Lake from, Lake to) {
    this.from = from;
    this.to = to;
    this.conf = from.configuration();
    if (!from.exists()) {
      throw new UsageException(
          "There is no lake at %s, or only a part of one: it has no %s."
              .formatted(from, Lake.FORMAT_FILE));
    }
    if ((to + "/").startsWith(from + "/")) {
      throw new UsageException(
          "%s lies in the lake %s. Name a folder outside it.".formatted(to, from));
    }
    if (!copiedSoFar().isEmpty()) {
      throw new UsageException(
          "%s is not empty, and nothing is written over. Move it away, or name another folder."
              .formatted(to));
    }
  }

  /** If it fails, as when an erasure deletes a file under it, the target is as it was. */
  public void whole() {
    from.tables().forEach(this::requireSound);
    copy(path -> false, () -> {}, UnaryOperator.identity());
  }

  /**
   * Leaves out the tables that a run makes from {@code raw}, and gives {@code raw} a new log.
   *
   * @param staleName whether an input file of this name is to be dropped, if it has no records
   * @return false if the models and their scores were left out too, since they name a value of an
   *     erased customer
   */
  public boolean withoutDerived(Predicate<String> staleName) {
    from.tables().stream()
        .filter(table -> !DERIVED.matcher(table.name()).matches())
        .forEach(this::requireSound);
    boolean models = from.forgotten().freedOfFeatures().equals(from.forgotten());
    copy(
        DERIVED
            .asMatchPredicate()
            .or(RAW.asMatchPredicate())
            .or(OF_MODELS.asMatchPredicate().and(path -> !models)),
        () -> new Folder(from, "raw").names().forEach(source -> beginRaw(source, staleName)),
        ErasedIds::freedOfFeatures);
    return models;
  }

  private void requireSound(Table<?> table) {
    table.snapshot().requireReadable();
    if (!table.snapshot().exists()) {
      from.requireNoLostLog(table, null);
    }
  }

  private void beginRaw(String source, Predicate<String> staleName) {
    Snapshot<Stamps.RawFile> raw = from.raw(source).snapshot();
    if (!raw.exists()) {
      return;
    }
    List<String> slices =
        raw.stamps().keySet().stream()
            .filter(file -> raw.rows(file) > 0 || !staleName.test(raw.stamps().get(file).name()))
            .toList();
    to.reopened().raw(source).beginWith(raw, slices);
  }

  private void copy(Predicate<String> leftOut, Runnable afterLogs, UnaryOperator<ErasedIds> marks) {
    try {
      Uncheck.run(() -> copyLogs(leftOut));
      afterLogs.run();
      to.reopened().tables().forEach(this::copyRows);
      Uncheck.run(() -> marks.apply(from.forgotten()).writeBelow(to.root(), conf));
      // Last, so that a part of a copy is no lake.
      to.prepareForWriting();
    } catch (RuntimeException e) {
      for (Path copied : copiedSoFar()) {
        Uncheck.run(() -> copied.getFileSystem(conf).delete(copied, true));
      }
      throw e;
    }
  }

  /**
   * Copies all but data files, and then what has changed meanwhile, until nothing has. Data files
   * never change, and outlive their commit by days.
   */
  private void copyLogs(Predicate<String> leftOut) throws IOException {
    Map<String, Version> copied = new HashMap<>();
    while (true) {
      Map<String, Version> listed = new TreeMap<>();
      list("", leftOut, listed);
      if (listed.equals(copied)) {
        return;
      }
      for (String path : Set.copyOf(copied.keySet())) {
        if (!listed.containsKey(path)) {
          AtomicFiles.delete(to.path(path), conf);
          copied.remove(path);
        }
      }
      for (Map.Entry<String, Version> file : listed.entrySet()) {
        if (!file.getValue().equals(copied.get(file.getKey()))) {
          copyLog(file.getKey());
          copied.put(file.getKey(), file.getValue());
        }
      }
    }
  }

  private void copyLog(String path) throws IOException {
    Path source = from.path(path);
    try {
      AtomicFiles.replace(to.path(path), Storage.read(source, conf), conf);
    } catch (FileNotFoundException e) {
      // Hadoop says the same of a file that may not be read. One that is gone leaves the listing.
      if (source.getFileSystem(conf).exists(source)) {
        throw e;
      }
    }
  }

  private void list(String folder, Predicate<String> leftOut, Map<String, Version> found)
      throws IOException {
    for (FileStatus entry :
        Storage.list(folder.isEmpty() ? from.root() : from.path(folder), conf)) {
      String name = entry.getPath().getName();
      String path = folder + name;
      if (name.startsWith(".")
          || Staging.erasuresKnownTo(name).isPresent()
          || path.equals(Lake.FORMAT_FILE)
          || path.equals(ErasedIds.FOLDER)
          || leftOut.test(path)) {
        continue;
      }
      if (entry.isDirectory()) {
        list(path + "/", leftOut, found);
      } else {
        found.put(path, new Version(entry.getLen(), entry.getModificationTime()));
      }
    }
  }

  private void copyRows(Table<?> table) {
    Snapshot<?> snapshot = table.snapshot();
    snapshot.state().files().values().stream()
        .flatMap(List::stream)
        .parallel()
        .forEach(file -> copyRows(table.name(), file, new Path(snapshot.stored(file).path())));
  }

  private void copyRows(String table, DataFile file, Path target) {
    Path source = from.path(table + "/" + file.path());
    try (InputStream in = source.getFileSystem(conf).open(source)) {
      long size;
      try (OutputStream out = Storage.create(target, conf)) {
        size = in.transferTo(out);
      } catch (FSError e) {
        throw new CannotWriteException(target, e);
      }
      if (size != file.size()) {
        throw new DamagedLakeException(
            "%s has %s bytes, where its log says %s. Restore the lake from an earlier backup."
                .formatted(Storage.shown(source), size, file.size()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Path> copiedSoFar() {
    return Uncheck.get(() -> Storage.list(to.root(), conf)).stream()
        .map(FileStatus::getPath)
        .filter(path -> !path.getName().equals(ErasedIds.FOLDER))
        .toList();
  }
}
