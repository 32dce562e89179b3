package io.churnline.job;

import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Coverage;
import io.churnline.pipeline.time.ExportReach;
import io.churnline.support.Fingerprint;
import io.churnline.support.spark.XxHash;
import java.time.LocalDate;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** What the stamps of a clean table say about its exports of periods. Other tables have none. */
public final class BillingExports {
  private final SourceSpec source;
  // By the last day that each knows of.
  private final NavigableMap<LocalDate, Stamps.Periods> exports = new TreeMap<>();
  // For each day on which something became known, a digest of all up to that day.
  private final NavigableMap<LocalDate, String> known = new TreeMap<>();
  private final NavigableMap<LocalDate, String> causes = new TreeMap<>();

  public BillingExports(SourceSpec source, Snapshot<Stamps.Cleaned> clean) {
    this.source = source;
    for (Stamps.Cleaned stamp : clean.stamps().values()) {
      Stamps.Periods export = stamp.periods();
      if (export == null) {
        continue;
      }
      exports.put(Objects.requireNonNullElse(source.through(), export.reach()), export);
      if (export.facts() == null) {
        known.put(
            export.reach(),
            Fingerprint.of(upTo(export.reach(), known), export.reach(), stamp.digest()));
      } else {
        chain(export.facts(), known);
        chain(Objects.requireNonNullElse(export.causes(), Map.of()), causes);
      }
    }
  }

  private static void chain(Map<Integer, Long> hashes, Map<LocalDate, String> digests) {
    long sum = 0;
    for (Map.Entry<Integer, Long> day : new TreeMap<>(hashes).entrySet()) {
      sum = 31 * sum + XxHash.of(day.getValue(), day.getKey());
      digests.put(LocalDate.ofEpochDay(day.getKey()), Long.toHexString(sum));
    }
  }

  /** Empty until there is a period. */
  public Optional<ExportReach> reach() {
    return Optional.ofNullable(exports.firstEntry())
        .map(first -> new ExportReach(first.getValue().firstStart(), exports.navigableKeySet()));
  }

  public Optional<Stamps.Periods> exportAsOf(LocalDate day) {
    return reach().map(reach -> exports.get(reach.exportAsOf(day)));
  }

  /**
   * Whether the next dated export is not yet overdue on this day, as on a Tuesday for weekly ones.
   */
  public boolean isBetweenExports(LocalDate day) {
    long usual =
        Coverage.longestNormalGap(Coverage.usualGap(exports.navigableKeySet().headSet(day, true)));
    return source.dated() && !day.isAfter(exports.floorKey(day).plusDays(usual));
  }

  /** Identifies the periods as they were known on this day. */
  public String digestAsOf(LocalDate day) {
    LocalDate export =
        source.dated() ? reach().map(reach -> reach.exportAsOf(day)).orElse(day) : day;
    return upTo(export, known);
  }

  /** Identifies all that happened up to this day, as it was known once it was all known. */
  public String digestInHindsight(LocalDate day) {
    LocalDate export =
        source.dated() ? reach().map(reach -> reach.exportThrough(day)).orElse(day) : day;
    return upTo(export, known) + upTo(day, causes);
  }

  private static String upTo(LocalDate day, NavigableMap<LocalDate, String> digests) {
    return Optional.ofNullable(digests.floorEntry(day)).map(Map.Entry::getValue).orElse("");
  }
}
