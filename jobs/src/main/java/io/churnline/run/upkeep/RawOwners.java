package io.churnline.run.upkeep;

import io.churnline.job.ingest.ForgottenRecords;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.RuleVersion;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;

/**
 * Tells whose the rows of one {@code raw} table are. A row is only text, so that takes the settings
 * that its file was read with, which a renamed source still has and a removed one has not.
 */
final class RawOwners implements Serializable {
  private final Pipeline pipeline;
  private final String source;
  private final Map<String, Stamps.RawFile> files;
  private final ErasedIds forgotten;
  private transient String fileId;
  private transient Predicate<String> theirs;
  private transient Predicate<String> unknown;

  RawOwners(
      Pipeline pipeline, String source, Map<String, Stamps.RawFile> files, ErasedIds forgotten) {
    this.pipeline = pipeline;
    this.source = source;
    this.files = new HashMap<>(files);
    this.forgotten = forgotten;
  }

  /** A source that reads files as this fingerprint says, and so has the same id column. */
  static Optional<String> sourceReading(String reading, Pipeline pipeline, String preferred) {
    return Stream.concat(Stream.of(preferred), pipeline.sources().keySet().stream())
        .filter(pipeline.sources()::containsKey)
        .filter(
            name -> RuleVersion.sameSettings(reading, Fingerprints.reading(pipeline.source(name))))
        .findFirst();
  }

  boolean isForgotten(Row row) {
    return !isUnknown(row) && theirs.test(text(row));
  }

  /** Whether the row may have an id in a column that the pipeline does not name. */
  boolean isUnknown(Row row) {
    turnTo(row.getAs(LakeColumns.FILE_ID));
    return unknown.test(text(row));
  }

  static String text(Row row) {
    return row.getAs(LakeColumns.RECORD);
  }

  private void turnTo(String id) {
    if (id.equals(fileId)) {
      return;
    }
    fileId = id;
    Stamps.RawFile file = files.get(id);
    Optional<String> alike = sourceReading(file.reading(), pipeline, source);
    if (alike.isEmpty() && !pipeline.sources().containsKey(source)) {
      unknown = text -> true;
      return;
    }
    ForgottenRecords records = new ForgottenRecords(pipeline, alike.orElse(source), forgotten);
    theirs = records.in(file.layout(), file.date());
    unknown = alike.isPresent() ? text -> false : records.withoutIdIn(file.layout(), file.date());
  }
}
