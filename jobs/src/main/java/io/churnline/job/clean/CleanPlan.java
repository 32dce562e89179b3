package io.churnline.job.clean;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Fingerprints;
import io.churnline.support.Fingerprint;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Which slices of a source must be cleaned, and from which files.
 *
 * <p>A slice is always rebuilt from every file that has a record in it. That is why a late, changed
 * or repeated file ends in the same rows as one load of everything.
 */
final class CleanPlan {
  final String rules;
  private final int lookBackDays;
  private final Map<String, Stamps.RawFile> files;
  private final Map<String, Stamps.Cleaned> clean;
  private final Map<String, Stamps.Cleaned> rejects;
  // For each slice that should exist, the digests of its files by id.
  private final NavigableMap<String, Map<String, String>> wanted = new TreeMap<>();

  CleanPlan(
      RawSource source, Map<String, Stamps.Cleaned> clean, Map<String, Stamps.Cleaned> rejects) {
    this.rules = Fingerprints.cleaning(source.pipeline(), source.name());
    this.lookBackDays = source.source().duplicates().lookBackDays();
    this.files = source.files();
    this.clean = clean;
    this.rejects = rejects;
    // All slices of a file are committed together, so the stamps tell where its records are.
    clean.forEach(this::placeUnchangedFiles);
  }

  private void placeUnchangedFiles(String slice, Stamps.Cleaned stamp) {
    for (String id : stamp.files().keySet()) {
      boolean same = files.containsKey(id) && files.get(id).digest().equals(stamp.files().get(id));
      if (same && stamp.rules().equals(rules)) {
        place(id, slice);
      }
    }
  }

  /** The files whose slices are not known until they are surveyed. */
  Set<String> unplacedFiles() {
    Set<String> unplaced = new TreeSet<>(files.keySet());
    wanted.values().forEach(sliceFiles -> unplaced.removeAll(sliceFiles.keySet()));
    return unplaced;
  }

  /** The slices that hold records of a file that has since been changed or removed. */
  Set<String> slicesOfOldFiles() {
    return clean.keySet().stream().filter(this::hasOldFile).collect(Collectors.toSet());
  }

  private boolean hasOldFile(String slice) {
    Map<String, String> current = wanted.getOrDefault(slice, Map.of());
    return !current.entrySet().containsAll(clean.get(slice).files().entrySet());
  }

  void place(String fileId, String slice) {
    wanted.computeIfAbsent(slice, key -> new TreeMap<>()).put(fileId, files.get(fileId).digest());
  }

  Set<String> staleSlices(Predicate<String> forced) {
    return wanted.keySet().stream()
        .filter(slice -> forced.test(slice) || !isCurrent(slice))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Slices that no file has a record in any more. */
  Set<String> emptiedSlices() {
    Set<String> emptied = new TreeSet<>(clean.keySet());
    emptied.addAll(rejects.keySet());
    emptied.removeAll(wanted.keySet());
    return emptied;
  }

  /** The ids of the files that have a record in each of these slices. */
  Map<String, Set<String>> filesOf(Set<String> slices) {
    return slices.stream()
        .collect(Collectors.toMap(slice -> slice, slice -> wanted.get(slice).keySet()));
  }

  /** The files to read for these slices: their own, and those that may hold an earlier copy. */
  Set<String> filesFor(Set<String> slices) {
    Set<String> needed = new TreeSet<>();
    for (String slice : slices) {
      needed.addAll(wanted.get(slice).keySet());
      earlierDays(slice).values().forEach(earlier -> needed.addAll(earlier.keySet()));
    }
    return needed;
  }

  /** The files that share one of these slices with another, where both have other days too. */
  Set<String> overlappingFiles(Set<String> slices, Set<String> ofOneDay) {
    Map<String, Long> days = new HashMap<>();
    wanted.forEach(
        (slice, ids) ->
            CleanSlices.day(slice)
                .ifPresent(day -> ids.keySet().forEach(id -> days.merge(id, 1L, Long::sum))));
    Set<String> overlapping = new TreeSet<>();
    for (String slice : slices) {
      List<String> ids =
          wanted.get(slice).keySet().stream()
              .filter(id -> days.getOrDefault(id, 0L) > 1)
              .filter(id -> !ofOneDay.contains(id) && !files.get(id).input().isPart())
              .toList();
      if (ids.size() > 1) {
        overlapping.addAll(ids);
      }
    }
    return overlapping;
  }

  /** The slices in which other records are replaced than when they were built. */
  Set<String> slicesChangedBy(ReplacedRows replaced) {
    return wanted.keySet().stream()
        .filter(clean::containsKey)
        .filter(slice -> !Objects.equals(clean.get(slice).replaced(), replaced.digest(slice)))
        .collect(Collectors.toSet());
  }

  Stamps.Cleaned stamp(String slice, SliceStats tally, SourceSchema schema, ReplacedRows replaced) {
    return new Stamps.Cleaned(
        rules,
        wanted.get(slice),
        Fingerprint.of(earlierDays(slice)),
        tally.digest(),
        tally.rejected,
        tally.misfits,
        tally.late == 0 ? null : tally.late,
        tally.periods.stamp(CleanSlices.day(slice)),
        tally.fits(schema),
        tally.broken(),
        replaced.digest(slice));
  }

  private boolean isCurrent(String slice) {
    Stamps.Cleaned stamp = clean.get(slice);
    // The two tables differ after a crash between their commits.
    return stamp != null
        && stamp.equals(rejects.get(slice))
        && stamp.rules().equals(rules)
        && stamp.files().equals(wanted.get(slice))
        && stamp.earlierFiles().equals(Fingerprint.of(earlierDays(slice)));
  }

  private Map<String, Map<String, String>> earlierDays(String slice) {
    return CleanSlices.day(slice)
        .<Map<String, Map<String, String>>>map(
            day -> wanted.subMap(day.minusDays(lookBackDays).toString(), slice))
        .orElse(Map.of());
  }
}
