package io.churnline.job.ingest;

import io.churnline.connector.spi.InputFile;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.RuleVersion;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Tells a file that was replaced from one that has expired, by names alone. Spark, Athena and the
 * like overwrite a partition under new part names, and a landing folder loses its old files.
 *
 * @param replaced the ids of those that went as new files came to their day's partition
 * @param restamped those that are newly gone or have new neighbours, with their new stamps. Names
 *     cannot settle whether their successors replace them
 */
record GoneFiles(Set<String> replaced, Map<String, Stamps.RawFile> restamped) {
  static final GoneFiles NONE = new GoneFiles(Set.of(), Map.of());

  private record Partition(String folder, LocalDate date, boolean scoring) {
    static Partition of(String name, LocalDate date, boolean scoring) {
      return new Partition(name.substring(0, name.lastIndexOf('/') + 1), date, scoring);
    }

    boolean holdsOneDay() {
      return new InputFile(folder, folder, 0, "", date).namedDay() != null;
    }
  }

  /**
   * @param present the source's files that {@code raw} holds, or is about to
   */
  static GoneFiles of(Map<String, Stamps.RawFile> raw, Set<String> gone, List<SourceFile> present) {
    Map<Partition, List<SourceFile>> partitions =
        present.stream()
            .collect(
                Collectors.groupingBy(
                    each -> Partition.of(each.file().name(), each.file().date(), each.scoring())));
    Set<String> replaced = new TreeSet<>();
    Map<String, Stamps.RawFile> restamped = new TreeMap<>();
    for (String id : gone) {
      Stamps.RawFile file = raw.get(id);
      Partition partition = Partition.of(file.name(), file.date(), file.scoring());
      boolean newlyGone = file.successors() == null;
      if (!newlyGone && !partition.holdsOneDay()) {
        continue;
      }
      List<SourceFile> neighbours = partitions.getOrDefault(partition, List.of());
      List<SourceFile> arrivals =
          neighbours.stream().filter(each -> !raw.containsKey(each.id())).toList();
      // An earlier Churnline did not note when a file went, so it may have expired long ago.
      if (newlyGone
          && partition.holdsOneDay()
          && !arrivals.isEmpty()
          && RuleVersion.READING.isIn(file.reading())) {
        replaced.add(id);
      } else if (newlyGone || !arrivals.isEmpty()) {
        List<String> successors = new ArrayList<>();
        for (SourceFile each : partition.holdsOneDay() ? neighbours : arrivals) {
          LocalDate day = each.file().namedDay();
          if (day == null || file.namedDay() == null || day.equals(file.namedDay())) {
            successors.add(each.id());
          }
        }
        restamped.put(id, file.goneBefore(successors));
      }
    }
    return new GoneFiles(replaced, restamped);
  }
}
