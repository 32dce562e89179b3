package io.churnline.setup;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;

/** How many records are clean, and how many are rejected for each kind of reason. */
final class Outcomes {
  private final Map<String, Long> rejections = new LinkedHashMap<>();
  private final Map<String, String> examples = new LinkedHashMap<>();
  private long clean;

  void count(Inspection.Row row) {
    String rejection = row.typed().rejection();
    if (rejection == null) {
      clean++;
      return;
    }
    String kind = StringUtils.substringBefore(rejection, ":");
    rejections.merge(kind, 1L, Long::sum);
    examples.computeIfAbsent(
        kind,
        unused -> row.file().name() + ":" + row.raw().line() + rejection.substring(kind.length()));
  }

  long clean() {
    return clean;
  }

  long rejected() {
    return rejections.values().stream().mapToLong(Long::longValue).sum();
  }

  String summary() {
    StringBuilder summary =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "Of %,d records looked at, %,d can be used and %,d are rejected.",
                clean + rejected(),
                clean,
                rejected()));
    rejections.forEach(
        (kind, count) ->
            summary.append(
                String.format(
                    Locale.ROOT, "\n  %,d %s; the first at %s", count, kind, examples.get(kind))));
    return summary.toString();
  }
}
