package io.churnline.job.quality;

import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import java.time.LocalDate;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The days that a source's files are named for. */
record DailyFiles(NavigableSet<LocalDate> days) {
  private static final int WEEK = 7;

  static DailyFiles of(Snapshot<Stamps.RawFile> raw) {
    return new DailyFiles(
        raw.stamps().values().stream()
            .map(Stamps.RawFile::namedDay)
            .filter(Objects::nonNull)
            .collect(Collectors.toCollection(TreeSet::new)));
  }

  /** Whether the day has no file, though each day of the week before it has one. */
  boolean lacks(LocalDate day) {
    return !days.contains(day) && days.subSet(day.minusWeeks(1), day).size() == WEEK;
  }
}
