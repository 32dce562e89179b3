package io.churnline.cli.setup;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.Source;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Coverage;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;

/**
 * The days on which an event log has records.
 *
 * @param days those of the feed itself
 * @param strays those far before or after it
 */
record EventDays(NavigableSet<LocalDate> days, List<LocalDate> strays) {

  private static final int NAMED = 3;

  /** A run of days without records. */
  private record Gap(LocalDate first, LocalDate last) {
    long length() {
      return ChronoUnit.DAYS.between(first, last) + 1;
    }

    String text() {
      return first.equals(last) ? first.toString() : first + " to " + last;
    }
  }

  /**
   * From the records, the names of daily files, or a database. None if none of them is within easy
   * reach.
   */
  static EventDays of(Pipeline pipeline, String sourceName, Configuration conf) {
    Source source = Connectors.source(pipeline.source(sourceName), conf);
    Optional<NavigableMap<LocalDate, Long>> counted = source.rowsByDay();
    if (counted.isPresent()) {
      return of(counted.get());
    }
    List<InputFile> files = source.list();
    NavigableMap<LocalDate, Long> rows = new TreeMap<>();
    List<LocalDate> named =
        files.stream().map(InputFile::namedDay).filter(Objects::nonNull).toList();
    named.forEach(day -> rows.put(day, 1L));
    boolean daily =
        named.size() == files.size()
            && named.stream().anyMatch(day -> rows.containsKey(day.plusDays(1)));
    if (daily) {
      return of(rows);
    }
    rows.clear();
    if (Inspection.areSmall(files)) {
      new Inspection(pipeline, sourceName, conf, Inspection.Depth.WHOLE)
          .forEachRow(
              row -> {
                if (row.typed().time() != null) {
                  rows.merge(row.day(pipeline.timezone()), 1L, Long::sum);
                }
              });
    }
    return of(rows);
  }

  private static EventDays of(NavigableMap<LocalDate, Long> rows) {
    // Seen from the end, a date far in the future is a stray before the feed's start.
    NavigableSet<LocalDate> days =
        mirrored(Coverage.withoutStrays(mirrored(Coverage.withoutStrays(rows)))).navigableKeySet();
    return new EventDays(days, rows.keySet().stream().filter(day -> !days.contains(day)).toList());
  }

  private static NavigableMap<LocalDate, Long> mirrored(NavigableMap<LocalDate, Long> rows) {
    NavigableMap<LocalDate, Long> mirrored = new TreeMap<>();
    rows.forEach((day, count) -> mirrored.put(LocalDate.ofEpochDay(-day.toEpochDay()), count));
    return mirrored;
  }

  /** True if quiet days keep coming, as weekends do. */
  boolean gapsAreHabit() {
    return usualGap() > 0;
  }

  /** The range, its quiet days and its strays, in sentences. */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (days.isEmpty()) {
      return notes;
    }
    notes.add("The events run from " + days.first() + " to " + days.last() + ".");
    long usual = usualGap();
    if (usual > 0) {
      String gap = Words.counted(usual, "day");
      notes.add(
          "Gaps of up to " + gap + " keep coming, so they are taken as normal (missing_days).");
    }

    List<String> outages =
        gaps().stream()
            .filter(gap -> gap.length() > Coverage.longestNormalGap(usual))
            .map(Gap::text)
            .toList();
    if (!outages.isEmpty()) {
      String meaning =
          usual > 0
              ? "longer than usual"
              : "taken as an outage. If such days are usual, set missing_days: normal";
      notes.add(
          "There are no events on "
              + Words.firstOf(outages, NAMED)
              + ", which is "
              + meaning
              + ".");
    }
    if (!strays.isEmpty()) {
      notes.add(
          "Stray dates, over a year from all others: "
              + Words.firstOf(strays.stream().map(LocalDate::toString).toList(), NAMED)
              + ". The source's filter can leave their records out.");
    }
    return notes;
  }

  /** A small shop's quiet days come by chance, so a habit of any season counts. */
  private long usualGap() {
    return gaps().stream()
        .mapToLong(gap -> Coverage.usualGap(days.headSet(gap.last().plusDays(1), true)))
        .max()
        .orElse(0);
  }

  /** The longest first. */
  private List<Gap> gaps() {
    return days.stream()
        .skip(1)
        .map(day -> new Gap(days.lower(day).plusDays(1), day.minusDays(1)))
        .filter(gap -> gap.length() > 0)
        .sorted(Comparator.comparingLong(Gap::length).reversed())
        .toList();
  }
}
