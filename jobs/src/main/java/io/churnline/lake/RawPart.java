package io.churnline.lake;

import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.ParquetRows;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.StoredFile;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * One data file of {@code raw}, for a task to read by itself. Its rows are in the input's order.
 */
public record RawPart(String fileId, StoredFile stored, long rows) implements Serializable {
  private static final StructType READ =
      new StructType()
          .add(LakeColumns.LINE, DataTypes.LongType)
          .add(LakeColumns.ROW, DataTypes.LongType)
          .add(LakeColumns.RECORD, DataTypes.StringType);

  public static List<RawPart> of(Snapshot<Stamps.RawFile> raw, String fileId) {
    return raw.state().filesOf(fileId).stream()
        .map(file -> new RawPart(fileId, raw.stored(file), file.rows()))
        .toList();
  }

  public void forEach(Configuration conf, Consumer<RawRow> action) {
    ParquetRows.forEach(
        stored,
        READ,
        conf,
        row -> action.accept(new RawRow(fileId, row.getLong(0), row.getLong(1), row.getString(2))));
  }
}
