package io.churnline.job.clean;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.values.NumberParser;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.util.Collection;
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
    for (Stamps.Cleaned slice : rejects.stamps().values()) {
      slice.rejected().forEach((reason, n) -> reasons.merge(reason, n, Long::sum));
    }
    String byReason =
        reasons.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .map(reason -> Words.number(reason.getValue()) + " " + reason.getKey())
            .collect(Collectors.joining(", ", " (", ")"));
    return Words.format(
        "%,d raw = %,d clean + %,d rejects%s.",
        raw.rows(), clean.rows(), rejects.rows(), reasons.isEmpty() ? "" : byReason);
  }

  static void warnOfMisfits(
      Collection<SliceStats> tallies, SourceSchema schema, String source, Console console) {
    for (SourceColumn column : schema.columns()) {
      long count = tallies.stream().mapToLong(t -> t.misfits.getOrDefault(column.name(), 0L)).sum();
      tallies.stream()
          .map(tally -> tally.misfitExamples.get(column.name()))
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresent(example -> console.warn(misfits(count, column, example, source)));
    }
  }

  private static String misfits(long count, SourceColumn column, String example, String source) {
    String type = Words.lowerCase(column.type());
    String remedy =
        NumberParser.isUnclear(example)
            ? "format.decimal says whether that is a decimal point or comma"
            : "types can set another type";
    return "%s of '%s', such as '%s', did not fit its type (%s) and became null. sources.%s.%s."
        .formatted(Words.counted(count, "value"), column.name(), example, type, source, remedy);
  }
}
