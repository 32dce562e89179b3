package io.churnline.lake;

import io.churnline.lake.table.DamagedLakeException;
import io.churnline.support.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Which of the {@linkplain Lake#settings stored settings} the lake's tables were built with.
 *
 * @param files the latest first
 * @param blockedOrder for each id of {@code cohort.block_list.ids}, its place among the sorted ids.
 *     The ids themselves are never stored, and their order is part of some fingerprints
 */
public record SettingsHistory(List<String> files, List<Integer> blockedOrder) {
  private static final String FOLDER = "built_with";
  private static final String FILE = "history.json";
  private static final int MOST_FILES = 20;

  public static SettingsHistory of(Lake lake) {
    return !lake.exists()
        ? new SettingsHistory(List.of(), List.of())
        : new Folder(lake, FOLDER)
            .read(FILE)
            .map(json -> Json.read(json, SettingsHistory.class))
            .orElseGet(() -> new SettingsHistory(ofLists(lake), List.of()));
  }

  /** Writes only what is news. */
  public void add(Lake lake, String file, List<Integer> order) {
    SettingsHistory next =
        new SettingsHistory(
            Stream.concat(Stream.of(file), files.stream()).distinct().limit(MOST_FILES).toList(),
            order);
    if (!next.equals(this)) {
      new Folder(lake, FOLDER).replace(FILE, Json.write(next));
    }
  }

  // Each list names its settings. The one that was made last read the latest versions of clean,
  // whatever its date.
  private static List<String> ofLists(Lake lake) {
    try {
      return lake.scores().snapshot().stamps().descendingMap().values().stream()
          .sorted(Comparator.comparingLong(SettingsHistory::cleanCommits).reversed())
          .map(Stamps.Scored::definition)
          .filter(Objects::nonNull)
          .distinct()
          .limit(MOST_FILES)
          .toList();
    } catch (DamagedLakeException e) {
      return List.of(); // A command that needs the table says so, and restore must still start.
    }
  }

  private static long cleanCommits(Stamps.Scored list) {
    return list.cleanVersions().values().stream().mapToLong(Long::longValue).sum();
  }
}
