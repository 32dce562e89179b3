package io.churnline.cli.setup;

import io.churnline.connector.spi.CommonFault;
import io.churnline.connector.spi.RejectReason;
import io.churnline.support.Counts;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;

/** How many records are clean, and how many are rejected for each kind of reason. */
final class Outcomes {
  private final Map<String, Long> rejections = new LinkedHashMap<>();
  private final Map<String, String> examples = new LinkedHashMap<>();
  private final Map<String, Map<String, Long>> kindsByFile = new LinkedHashMap<>();
  private long clean;

  void count(Inspection.Row row) {
    String rejection = row.typed().rejection();
    String kind = rejection == null ? "" : StringUtils.substringBefore(rejection, ":");
    kindsByFile
        .computeIfAbsent(row.file().name(), unused -> new HashMap<>())
        .merge(kind, 1L, Long::sum);
    if (rejection == null) {
      clean++;
      return;
    }
    rejections.merge(kind, 1L, Long::sum);
    examples.computeIfAbsent(
        kind,
        unused -> row.file().name() + ":" + row.raw().line() + rejection.substring(kind.length()));
  }

  /** The files that would fail the gate of unreadable records for one cause, with that cause. */
  List<String> commonFaults() {
    List<String> faults = new ArrayList<>();
    kindsByFile.forEach(
        (file, kinds) ->
            CommonFault.among(kinds, Counts.total(kinds))
                .ifPresent(cause -> faults.add("In " + file + ", " + cause + ".")));
    return faults;
  }

  boolean has(RejectReason reason) {
    return rejections.containsKey(reason.text);
  }

  long clean() {
    return clean;
  }

  long rejected() {
    return Counts.total(rejections);
  }

  String summary() {
    String counts = "Of %,d records looked at, %,d can be used and %,d are rejected.";
    StringBuilder summary =
        new StringBuilder(Words.format(counts, clean + rejected(), clean, rejected()));
    rejections.forEach(
        (kind, count) ->
            summary.append(
                Words.format("\n  %,d %s; the first at %s", count, kind, examples.get(kind))));
    return summary.toString();
  }
}
