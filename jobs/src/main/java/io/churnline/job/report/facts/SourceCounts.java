package io.churnline.job.report.facts;

import io.churnline.job.CleanSnapshot;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.support.Counts;
import java.time.LocalDate;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What became of one source's records up to a date, from the counts in its commits.
 *
 * @param late how many of those kept came in a file named for two days later or more
 * @param rejected by reason
 * @param latestSlice the newest day with records, or a customer table's labelled rows; or null
 */
public record SourceCounts(
    String source,
    long kept,
    long late,
    Map<String, Long> rejected,
    NavigableMap<LocalDate, Day> days,
    String latestSlice) {

  public record Day(long kept, long rejected) {}

  static SourceCounts of(String source, Pipeline pipeline, CleanSnapshot clean, LocalDate date) {
    Snapshot<Stamps.Cleaned> table = clean.table(source);
    Set<String> slices =
        pipeline.role(source).has(Trait.SNAPSHOTS)
            ? Stream.concat(clean.labelledSlice(date).stream(), clean.scoringSlice(date).stream())
                .collect(Collectors.toSet())
            : slicesUpTo(table, date);
    Map<String, Long> rejected = new TreeMap<>();
    NavigableMap<LocalDate, Day> days = new TreeMap<>();
    long late = 0;
    for (String slice : slices) {
      Stamps.Cleaned stamp = table.stamps().get(slice);
      stamp.rejected().forEach((reason, count) -> rejected.merge(reason, count, Long::sum));
      late += stamp.late() == null ? 0 : stamp.late();
      Day counts = new Day(table.rows(slice), Counts.total(stamp.rejected()));
      CleanSlices.day(slice).ifPresent(day -> days.put(day, counts));
    }
    Map.Entry<LocalDate, String> lastDay = clean.slicesByDay(source).floorEntry(date);
    String latest = clean.labelledSlice(date).orElse(lastDay == null ? null : lastDay.getValue());
    long kept = slices.stream().mapToLong(table::rows).sum();
    return new SourceCounts(source, kept, late, rejected, days, latest);
  }

  public long rejects() {
    return Counts.total(rejected);
  }

  // Records that have no usable time count from the first day of their file.
  private static Set<String> slicesUpTo(Snapshot<Stamps.Cleaned> table, LocalDate date) {
    Set<String> slices = new TreeSet<>(table.stamps().keySet());
    Set<String> ofEarlierFiles = new TreeSet<>();
    for (String slice : table.stamps().keySet()) {
      Optional<LocalDate> day = CleanSlices.day(slice);
      Stream<String> timeless =
          table.stamps().get(slice).files().keySet().stream().map(CleanSlices::timeless);
      if (day.isPresent() && day.get().isAfter(date)) {
        slices.remove(slice);
        timeless.filter(each -> !ofEarlierFiles.contains(each)).forEach(slices::remove);
      } else if (day.isPresent()) {
        timeless.forEach(ofEarlierFiles::add);
      }
    }
    return slices;
  }
}
