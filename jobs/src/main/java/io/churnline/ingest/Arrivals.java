package io.churnline.ingest;

import io.churnline.input.InputFile;
import io.churnline.input.InputFiles;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.Source;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** Whether a day's files have come, judged from the listing alone. */
public final class Arrivals {
  // Where a quiet day is normal, only time tells that no file is coming.
  private static final Duration PATIENCE = Duration.ofHours(6);

  private Arrivals() {}

  /** For each source that a run for this date should still wait for, why. */
  public static List<String> awaited(
      Pipeline pipeline, LocalDate date, Instant now, Configuration conf) {
    Instant end = date.plusDays(1).atStartOfDay(pipeline.timezone()).toInstant();
    List<String> awaited = new ArrayList<>();
    pipeline
        .sources()
        .forEach(
            (name, source) -> {
              List<InputFile> files = InputFiles.list(source.path(), conf);
              boolean daily = source.dated() && source.kind() != Source.Kind.ATTRIBUTES;
              boolean mayBeQuiet =
                  source.missingDays() == Source.MissingDays.NORMAL
                      || !pipeline.activitySources().contains(name);
              if (daily
                  && !(mayBeQuiet && now.isAfter(end.plus(PATIENCE)))
                  && !reaches(files, date, end, conf)) {
                awaited.add(name + " has no file of " + date + " or later at " + source.path());
              } else if (!daily && files.isEmpty() && !source.keepsRemovedFiles()) {
                awaited.add(name + " has no file at " + source.path());
              }
            });
    return awaited;
  }

  private static boolean reaches(
      List<InputFile> files, LocalDate date, Instant end, Configuration conf) {
    // The newest are usually the last by name.
    for (int i = files.size() - 1; i >= 0; i--) {
      InputFile file = files.get(i);
      if (file.namedDay() != null
          ? !file.namedDay().isBefore(date)
          : !written(file, conf).isBefore(end)) {
        return true;
      }
    }
    return false;
  }

  private static Instant written(InputFile file, Configuration conf) {
    try {
      org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(file.uri());
      return Instant.ofEpochMilli(
          path.getFileSystem(conf).getFileStatus(path).getModificationTime());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
