package io.churnline.job.clean;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.values.NumberParser;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Tells the user what became of a source's records. */
final class CleanSummary {
  private CleanSummary() {}

  /** Such as "8,056 raw = 7,770 clean + 286 rejects (286 no customer id)", for the whole source. */
  static String balance(
      Snapshot<Stamps.RawFile> raw,
      Snapshot<Stamps.Cleaned> clean,
      Snapshot<Stamps.Cleaned> rejects) {
    Map<String, Long> reasons = new TreeMap<>();
    rejects
        .stamps()
        .values()
        .forEach(
            slice -> slice.rejected().forEach((reason, n) -> reasons.merge(reason, n, Long::sum)));
    String byReason =
        reasons.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .map(reason -> Words.number(reason.getValue()) + " " + reason.getKey())
            .collect(Collectors.joining(", ", " (", ")"));
    return Words.number(raw.rows())
        + " raw = "
        + Words.number(clean.rows())
        + " clean + "
        + Words.number(rejects.rows())
        + " rejects"
        + (reasons.isEmpty() ? "" : byReason)
        + ".";
  }

  static void warnOfMisfits(
      Collection<SliceStats> tallies, SourceSchema schema, String source, Console console) {
    for (SourceColumn column : schema.columns()) {
      long count =
          tallies.stream().mapToLong(t -> t.misfits().getOrDefault(column.name(), 0L)).sum();
      tallies.stream()
          .map(tally -> tally.misfitExamples().get(column.name()))
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresent(
              example ->
                  console.warn(
                      Words.counted(count, "value")
                          + " of '"
                          + column.name()
                          + "', such as '"
                          + example
                          + "', did not fit its type ("
                          + column.type().name().toLowerCase(Locale.ROOT)
                          + ") and became null. sources."
                          + source
                          + (NumberParser.isUnclear(example)
                              ? ".format.decimal says whether that is a decimal point or comma."
                              : ".types can set another type.")));
    }
  }
}
