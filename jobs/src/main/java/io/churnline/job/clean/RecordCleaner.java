package io.churnline.job.clean;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.RawRow;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.SliceWriter;
import io.churnline.lake.table.Staging;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * One task's sorting of records into {@code clean} and {@code rejects}. Records that could repeat
 * one another must come to the same cleaner, in order of file name and row.
 */
final class RecordCleaner implements AutoCloseable {
  static final StructType REJECTS =
      new StructType()
          .add(LakeColumns.SLICE, DataTypes.StringType)
          .add(LakeColumns.CLEAN_ID, DataTypes.StringType)
          .add(LakeColumns.FILE, DataTypes.StringType)
          .add(LakeColumns.LINE, DataTypes.LongType)
          .add(LakeColumns.REASON, DataTypes.StringType)
          .add(LakeColumns.RECORD, DataTypes.StringType);

  /** What all cleaners of a job have in common. */
  record Setup(
      RawSource source,
      SourceSchema schema,
      ReplacedRows replaced,
      SqlRejects sqlRejects,
      ErasedIds forgotten,
      Staging clean,
      Staging rejects)
      implements Serializable {}

  record Result(
      Map<String, SliceStats> tallies, SliceWriter.Written clean, SliceWriter.Written rejects)
      implements Serializable {}

  private final Setup setup;
  private final RawRecordParser parser;
  private final RowHashes hashes;
  private final PeriodFacts periods;
  private final ExperimentArms arms;
  private final boolean findsRepeats;
  private final SliceWriter clean;
  private final SliceWriter rejects;
  private final Map<String, SliceStats> tallies = new HashMap<>();
  private final Map<String, String> firstDaysOnTime = new HashMap<>();
  private final Map<String, Repeats> seen = new HashMap<>();

  RecordCleaner(Setup setup, Configuration conf) {
    SourceRole role = setup.source().role();
    SourceSpec source = role.spec();
    this.setup = setup;
    this.parser = new RawRecordParser(setup.source(), setup.schema());
    this.hashes = new RowHashes(setup.schema(), setup.source());
    this.periods =
        role.has(Trait.SPANS_DAYS) ? new PeriodFacts(setup.source(), setup.schema(), hashes) : null;
    this.arms = new ExperimentArms(setup.source().pipeline(), setup.schema());
    this.findsRepeats =
        !source.duplicates().keep()
            && source.id() != null
            && source.duplicates().key().isEmpty()
            && role.versionKey().isEmpty();
    this.clean = new SliceWriter(setup.clean(), conf);
    this.rejects = new SliceWriter(setup.rejects(), conf);
  }

  /** Passes over a record that is in none of these slices. */
  void add(RawRow record, Set<String> slices) {
    CleanRow row = parser.of(record);
    if (!slices.contains(row.slice())
        || setup.forgotten().includes(row.entityId(), row.reason(), record.text())) {
      return;
    }
    SliceStats tally = tallies.computeIfAbsent(row.slice(), slice -> new SliceStats());
    String reason =
        ObjectUtils.firstNonNull(
            row.reason(), setup.replaced().against(record), setup.sqlRejects().against(record));
    if (reason == null) {
      long[] content = hashes.content(row);
      List<String> broken = setup.sqlRejects().checksBrokenBy(record);
      if (findsRepeats
          && !seen.computeIfAbsent(row.slice(), slice -> new Repeats(setup.source(), hashes))
              .isFirst(row, content)) {
        reason = arms.reasonFor(row);
      } else if (!broken.isEmpty()
          && !CleanSlices.isAccepted(row.slice(), setup.source().pipeline().quality())) {
        tally.countBroken(broken);
        reason = RejectReason.FAILED_CHECK.with(String.join(", ", broken));
      } else {
        keep(row, content, tally);
        return;
      }
    }
    tally.reject(reason);
    rejects.write(
        row.slice(),
        new Object[] {
          row.slice(), row.entityId(), row.file(), record.line(), reason, record.text()
        });
  }

  private void keep(CleanRow row, long[] content, SliceStats tally) {
    tally.keep(hashes.digest(row, content), row.typed());
    if (findsRepeats) {
      arms.keep(row);
    }
    if (periods != null) {
      periods.add(row, tally.periods);
    }
    if (isLate(row)) {
      tally.late++;
    }
    clean.write(row.slice(), row.cells());
  }

  // Many feeds name a file for the morning after its records.
  private boolean isLate(CleanRow row) {
    String onTime =
        firstDaysOnTime.computeIfAbsent(
            row.raw().fileId(),
            id ->
                Optional.ofNullable(setup.source().files().get(id).namedDay())
                    .map(day -> day.minusDays(1).toString())
                    .orElse(""));
    return row.slice().compareTo(onTime) < 0;
  }

  /** Frees the memory of a slice that will get no more records. */
  void finish(String slice) {
    seen.remove(slice);
    clean.finish(slice);
    rejects.finish(slice);
  }

  Result result() {
    return new Result(tallies, clean.written(), rejects.written());
  }

  @Override
  public void close() {
    try (clean) {
      rejects.close();
    }
  }
}
