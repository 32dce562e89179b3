package io.churnline.lake;

import io.churnline.lake.table.LakeColumns;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * One record in {@code raw}.
 *
 * @param row its number among the records of its file, from 1
 */
public record RawRow(String fileId, long line, long row, String text) {
  public static final StructType COLUMNS =
      new StructType()
          .add(LakeColumns.FILE_ID, DataTypes.StringType)
          .add(LakeColumns.FILE, DataTypes.StringType)
          .add(LakeColumns.LINE, DataTypes.LongType)
          .add(LakeColumns.ROW, DataTypes.LongType)
          .add(LakeColumns.RECORD, DataTypes.StringType);

  /** From a row that starts with {@link #COLUMNS}. */
  public static RawRow of(Row row) {
    return new RawRow(row.getString(0), row.getLong(2), row.getLong(3), row.getString(4));
  }
}
