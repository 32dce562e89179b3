package io.churnline.setup;

import io.churnline.input.InputFile;
import io.churnline.input.InputFiles;
import io.churnline.pipeline.Pipeline;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.apache.hadoop.conf.Configuration;

/** The days on which an event log has records. */
record EventDays(NavigableSet<LocalDate> days) {
  private static final long MOST_BYTES_READ = 200L << 20;

  /** From the records, or from the names of daily files. None if neither is within easy reach. */
  static EventDays of(Pipeline pipeline, String sourceName, Configuration conf) {
    List<InputFile> files = InputFiles.list(pipeline.sources().get(sourceName).path(), conf);
    NavigableSet<LocalDate> days = new TreeSet<>();
    List<LocalDate> named =
        files.stream().map(InputFile::namedDay).filter(Objects::nonNull).toList();
    days.addAll(named);
    boolean daily =
        named.size() == files.size()
            && days.stream().anyMatch(day -> days.contains(day.plusDays(1)));
    if (daily) {
      return new EventDays(days);
    }
    days.clear();
    if (files.stream().mapToLong(InputFile::size).sum() <= MOST_BYTES_READ) {
      new Inspection(pipeline, sourceName, conf, true)
          .forEachRow(
              row -> {
                if (row.typed().time() != null) {
                  days.add(LocalDate.ofInstant(row.typed().time(), pipeline.timezone()));
                }
              });
    }
    return new EventDays(days);
  }

  long missing() {
    return days.isEmpty()
        ? 0
        : ChronoUnit.DAYS.between(days.first(), days.last()) + 1 - days.size();
  }
}
