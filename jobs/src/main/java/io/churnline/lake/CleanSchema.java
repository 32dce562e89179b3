package io.churnline.lake;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.QualitySpec;
import java.time.LocalDate;
import java.util.Map;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * A source's settled column types. Kept with its clean table.
 *
 * @param rules fingerprint of the cleaning rules; new rules settle the types afresh
 * @param shrunk by their slices, the overwritten exports that have collapsed, and by id the files
 *     of a block list that have; null if none has
 * @param fileSizes of a block list, the records of each file by its id; else null
 */
public record CleanSchema(
    String rules, SourceSchema schema, Map<String, Shrunk> shrunk, Map<String, Long> fileSizes) {
  /** Stands in {@code shrunk} for all slices of a block list. */
  public static final String WHOLE_SOURCE = "log";

  /**
   * An export overwrites the one before, so its size is kept until a whole one comes again.
   *
   * @param from the records of the last export that had not collapsed
   * @param on the date of the run that first saw the collapse
   */
  public record Shrunk(long from, LocalDate on) {
    /** Whether that run's date is accepted, or a later one up to this. */
    public boolean acceptedBy(LocalDate date, QualitySpec quality) {
      return quality.accept().stream()
          .anyMatch(day -> day.equals(on) || (day.isAfter(on) && !day.isAfter(date)));
    }
  }

  public static Map<String, Shrunk> shrunkIn(Snapshot<Stamps.Cleaned> clean) {
    return clean.note(CleanSchema.class).map(CleanSchema::shrunk).orElse(Map.of());
  }

  /** The types that hold under the pipeline's present rules. */
  public static SourceSchema settled(
      Snapshot<Stamps.Cleaned> clean, Pipeline pipeline, String source) {
    return clean
        .note(CleanSchema.class)
        .filter(note -> note.rules().equals(Fingerprints.cleaning(pipeline, source)))
        .map(CleanSchema::schema)
        .orElse(SourceSchema.EMPTY);
  }

  /** The columns of a clean table: Churnline's five, then the user's. */
  public static StructType columns(SourceSchema schema) {
    StructType columns =
        new StructType()
            .add(LakeColumns.SLICE, DataTypes.StringType)
            .add(LakeColumns.CLEAN_ID, DataTypes.StringType)
            .add(LakeColumns.CLEAN_TIME, DataTypes.TimestampType)
            .add(LakeColumns.CLEAN_FILE, DataTypes.StringType)
            .add(LakeColumns.CLEAN_LINE, DataTypes.LongType);
    for (SourceColumn column : schema.columns()) {
      columns = columns.add(column.name(), sparkType(column.type()));
    }
    return columns;
  }

  private static DataType sparkType(ColumnType type) {
    return switch (type) {
      case TEXT -> DataTypes.StringType;
      case NUMBER -> DataTypes.DoubleType;
      case INTEGER -> DataTypes.LongType;
      case BOOLEAN -> DataTypes.BooleanType;
      case TIME -> DataTypes.TimestampType;
    };
  }
}
