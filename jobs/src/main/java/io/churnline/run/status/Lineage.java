package io.churnline.run.status;

import io.churnline.job.CleanSnapshot;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * What one date's published scores were made from.
 *
 * @param settings where the pipeline's settings of that time are kept
 * @param inputs by source, the files that had records up to the date
 * @param unknown the sources left out because another tool has cleaned up their log; null if none
 */
public record Lineage(
    String modelId, String settings, Map<String, List<Input>> inputs, List<String> unknown) {

  /**
   * @param version the file's size and time or tag when it was read; null if it changed during the
   *     run
   */
  public record Input(String file, String version, String digest) {}

  static Lineage of(Lake lake, LocalDate date, Stamps.Scored scored) {
    Map<String, List<Input>> inputs = new TreeMap<>();
    List<String> unknown = new ArrayList<>();
    for (String source : scored.cleanVersions().keySet()) {
      var cleanTable = lake.clean(source).stampsAt(scored.cleanVersions().get(source));
      var rawTable = lake.raw(source).stampsAt(scored.rawVersions().get(source));
      if (cleanTable.isEmpty() || rawTable.isEmpty()) {
        unknown.add(source);
        continue;
      }
      NavigableMap<String, Stamps.Cleaned> clean = cleanTable.get().stamps();
      Map<String, Stamps.RawFile> raw = rawTable.get().stamps();
      inputs.put(
          source,
          CleanSlices.read(clean.navigableKeySet(), CleanSnapshot.ALWAYS, date).stream()
              .flatMap(slice -> clean.get(slice).files().entrySet().stream())
              .distinct()
              .map(file -> input(file.getKey(), file.getValue(), raw.get(file.getKey())))
              .sorted(Comparator.comparing(Input::file))
              .toList());
    }
    return new Lineage(
        scored.modelId(),
        lake + "/settings/" + scored.definition(),
        inputs,
        unknown.isEmpty() ? null : unknown);
  }

  private static Input input(String id, String digest, Stamps.RawFile file) {
    return new Input(
        file == null ? id : file.name(),
        file != null && file.digest().equals(digest) ? file.version() : null,
        digest);
  }
}
