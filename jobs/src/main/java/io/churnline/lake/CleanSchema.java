package io.churnline.lake;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.ColumnType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * A source's settled column types. Kept with its clean table.
 *
 * @param rules fingerprint of the cleaning rules; new rules settle the types afresh
 */
public record CleanSchema(String rules, SourceSchema schema) {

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
