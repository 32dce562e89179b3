package io.churnline.job.ingest;

import io.churnline.connector.file.InputFiles;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Dates;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;

/** Whether a day's files have all come, judged without reading them. */
public final class InputSensor {
  /** Where a quiet day is normal, only time tells that no file is coming. */
  static final Duration PATIENCE = Duration.ofHours(6);

  private InputSensor() {}

  public static List<String> awaited(
      Pipeline pipeline, LocalDate date, Instant now, Configuration conf) {
    return awaited(pipeline, Dates.of(date), now, conf);
  }

  /** For each source that a run for these dates should still wait for, why. */
  public static List<String> awaited(
      Pipeline pipeline, Dates dates, Instant now, Configuration conf) {
    List<String> awaited = new ArrayList<>();
    pipeline
        .sources()
        .keySet()
        .forEach(
            name ->
                awaited(pipeline, name, dates, now, conf)
                    .ifPresent(why -> awaited.add(name + " " + why)));
    return awaited;
  }

  private static Optional<String> awaited(
      Pipeline pipeline, String name, Dates dates, Instant now, Configuration conf) {
    SourceSpec source = pipeline.sources().get(name);
    List<InputFile> files = InputFiles.list(source.path(), conf);
    Feed feed = new Feed(source, files, pipeline.timezone(), now, conf);
    boolean daily = source.dated() && source.kind() != SourceSpec.Kind.ATTRIBUTES;
    boolean mayBeQuiet =
        source.missingDays() == SourceSpec.MissingDays.NORMAL
            || !pipeline.activitySources().contains(name);
    if (daily
        && !(mayBeQuiet && now.isAfter(feed.end(dates.to()).plus(PATIENCE)))
        && !feed.reaches(dates.to())) {
      return Optional.of("has no file of " + dates.to() + " or later at " + source.path());
    }
    if (!daily && files.isEmpty() && !source.keepsRemovedFiles()) {
      return Optional.of("has no file at " + source.path());
    }
    return feed.incomplete(dates).map(why -> "is not complete: " + why);
  }
}
