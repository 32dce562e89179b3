package io.churnline.connector.file;

import io.churnline.connector.landing.Feed;
import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Dataset;
import io.churnline.connector.spi.Due;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Source;
import io.churnline.connector.spi.Split;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.DataException;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/** The files at a path, local or on S3. */
public record FileSource(SourceSpec source, Configuration conf) implements Source {
  private record FileSplit(InputFile file, FileLayout layout, FilePart part) implements Split {
    @Override
    public long recordsBefore() {
      return part.recordsBefore();
    }

    @Override
    public RecordStream open(Configuration conf) {
      return RecordReader.open(file, layout, part, conf);
    }
  }

  @Override
  public List<InputFile> list() {
    return InputFiles.list(source.path(), conf);
  }

  @Override
  public List<InputFile> listToScore() {
    return source.score() == null ? List.of() : InputFiles.list(source.score(), conf);
  }

  @Override
  public FileLayout layout(InputFile file) {
    try {
      return LayoutDetector.detect(file, source, conf);
    } catch (DataException e) {
      if (!file.isPart()) {
        throw e;
      }
      // The table's other rows may tell day from month.
      return LayoutDetector.detect(file.whole(), source, conf);
    }
  }

  @Override
  public RecordStream open(InputFile file, FileLayout layout) {
    return RecordReader.open(file, layout, FilePart.WHOLE, conf);
  }

  @Override
  public List<InputFile> units(InputFile listed) {
    // Rows without an id are known by their number in the whole table.
    if (!listed.deltaTable() || source.id() == null) {
      return List.of(listed);
    }
    try {
      List<InputFile> parts = DeltaScan.parts(listed, conf);
      return parts.isEmpty() ? List.of(listed) : parts;
    } catch (IOException | RuntimeException e) {
      throw BadFileException.refusal(listed, e);
    }
  }

  @Override
  public List<Split> splits(
      InputFile file,
      long bytesEach,
      JavaSparkContext cluster,
      Broadcast<SerializableConfiguration> shared) {
    if (file.size() < 2 * bytesEach) {
      return List.of();
    }
    FileLayout layout = layout(file);
    Function<List<FilePart>, List<FilePart.Count>> counter =
        trials ->
            cluster
                .parallelize(trials, trials.size())
                .map(part -> part.count(file, layout, shared.value().value()))
                .collect();
    return FilePart.of(file, layout, bytesEach, conf, counter).stream()
        .<Split>map(part -> new FileSplit(file, layout, part))
        .toList();
  }

  @Override
  public Optional<String> awaited(Dates dates, ZoneId zone, Due due, Instant now) {
    List<InputFile> files = list();
    Feed feed = new Feed(source, files, zone, now, conf);
    boolean daily = due != Due.ONCE;
    if (daily
        && !(due == Due.UNLESS_QUIET && now.isAfter(feed.end(dates.to()).plus(Feed.PATIENCE)))
        && !feed.reaches(dates.to())) {
      return Optional.of("has no file of " + dates.to() + " or later at " + source.path());
    }
    if (!daily && files.isEmpty() && !source.keepsRemovedFiles()) {
      return Optional.of("has no file at " + source.path());
    }
    return feed.incomplete(dates).map(why -> "is not complete: " + why);
  }

  @Override
  public List<Dataset> datasets(String sourceName) {
    return Stream.of(source.path(), source.score())
        .filter(Objects::nonNull)
        .map(PathPattern::fixedPartOf)
        .map(Dataset::at)
        .toList();
  }
}
