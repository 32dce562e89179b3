package io.churnline.job.clean;

import io.churnline.lake.CleanSlices;
import io.churnline.lake.RawPart;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Partitions;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;

/**
 * Whole slices for one task, which reads their files itself. Where files hold about a day each,
 * that saves shuffling every record.
 *
 * @param lastFiles by slice, the id of the last of the files that has a record in it
 * @param files in order of their names
 */
record CleanTask(Map<String, String> lastFiles, List<RawPart> files) implements Serializable {
  private static final int MOST_DAYS = 16;
  private static final long MOST_ROWS = 4 * Partitions.ROWS_EACH;
  // Reading this many records twice takes less time than setting up a shuffle.
  private static final long FEW_ROWS = 100_000;

  /**
   * Empty where a shuffle is better: if a task would get too much, or files be read too often.
   *
   * @param filesBySlice the ids of the files that have a record in each slice
   */
  static Optional<List<CleanTask>> divide(
      Map<String, Set<String>> filesBySlice, Snapshot<Stamps.RawFile> raw, int cores) {
    Comparator<String> byName =
        Comparator.<String, String>comparing(id -> raw.stamps().get(id).name())
            .thenComparing(id -> id);
    Set<String> all =
        filesBySlice.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
    if (all.stream().anyMatch(id -> raw.fileSizes(id).size() > 1)) {
      return Optional.empty();
    }
    long total = all.stream().mapToLong(raw::rows).sum();
    long rowsEach = Math.min(Partitions.ROWS_EACH, total / cores);
    Map<String, String> firstFiles = new TreeMap<>();
    filesBySlice.forEach((slice, ids) -> firstFiles.put(slice, Collections.min(ids, byName)));

    List<CleanTask> tasks = new ArrayList<>();
    Map<String, String> slices = new HashMap<>();
    Set<String> files = new TreeSet<>(byName);
    long rows = 0;
    int days = 0;
    for (String slice :
        firstFiles.keySet().stream()
            .sorted(Comparator.comparing(firstFiles::get, byName))
            .toList()) {
      Set<String> own = filesBySlice.get(slice);
      int day = CleanSlices.day(slice).isPresent() ? 1 : 0;
      if (!slices.isEmpty()
          && (days + day > MOST_DAYS || (rows >= rowsEach && !files.containsAll(own)))) {
        tasks.add(of(slices, files, raw));
        slices.clear();
        files.clear();
        rows = 0;
        days = 0;
      }
      for (String id : own) {
        rows += files.add(id) ? raw.rows(id) : 0;
      }
      days += day;
      slices.put(slice, Collections.max(own, byName));
    }
    tasks.add(of(slices, files, raw));
    boolean pays =
        tasks.stream().allMatch(task -> task.rows() <= MOST_ROWS)
            && tasks.stream().mapToLong(CleanTask::rows).sum() <= total + total / 2 + FEW_ROWS;
    return pays ? Optional.of(tasks) : Optional.empty();
  }

  RecordCleaner.Result clean(RecordCleaner.Setup setup, Configuration conf) {
    try (RecordCleaner cleaner = new RecordCleaner(setup, conf)) {
      for (RawPart file : files) {
        file.forEach(conf, record -> cleaner.add(record, lastFiles.keySet()));
        lastFiles.keySet().stream()
            .filter(slice -> lastFiles.get(slice).equals(file.fileId()))
            .forEach(cleaner::finish);
      }
      return cleaner.result();
    }
  }

  private static CleanTask of(
      Map<String, String> slices, Set<String> files, Snapshot<Stamps.RawFile> raw) {
    return new CleanTask(
        new HashMap<>(slices), files.stream().flatMap(id -> RawPart.of(raw, id).stream()).toList());
  }

  private long rows() {
    return files.stream().mapToLong(RawPart::rows).sum();
  }
}
