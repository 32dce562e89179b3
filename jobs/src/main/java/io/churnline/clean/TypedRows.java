package io.churnline.clean;

import io.churnline.input.RecordTyper;
import io.churnline.input.SourceSchema;
import io.churnline.input.TypedRecord;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.LakeColumns;
import io.churnline.lake.Stamps;
import java.time.LocalDate;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.jdk.javaapi.CollectionConverters;

/** Turns raw records into typed rows, one for each, with a reason on those that cannot be used. */
final class TypedRows {
  static final String FILE_ID = "_cl_file_id";
  static final String ROW = "_cl_row";
  static final String REASON = "_cl_reason";
  static final String MISFITS = "_cl_misfits";

  private TypedRows() {}

  /** The columns of the clean table, then the four above. */
  static Dataset<Row> of(Dataset<Row> raw, RawSource source, SourceSchema schema) {
    StructType columns =
        CleanSchema.columns(schema)
            .add(FILE_ID, DataTypes.StringType)
            .add(ROW, DataTypes.LongType)
            .add(REASON, DataTypes.StringType)
            .add(MISFITS, DataTypes.createMapType(DataTypes.StringType, DataTypes.StringType));
    return raw.select(LakeColumns.FILE_ID, LakeColumns.LINE, LakeColumns.ROW, LakeColumns.RECORD)
        .map(new Typing(source, schema), Encoders.row(columns));
  }

  private static final class Typing implements MapFunction<Row, Row> {
    private final RawSource source;
    private final SourceSchema schema;
    private final Map<String, String> copies;
    private final Map<String, Long> filesPerSlice;
    private transient String fileId;
    private transient RecordTyper typer;

    Typing(RawSource source, SourceSchema schema) {
      this.source = source;
      this.schema = schema;
      this.copies = source.copies();
      this.filesPerSlice =
          source.files().keySet().stream()
              .filter(id -> !copies.containsKey(id))
              .collect(
                  Collectors.groupingBy(id -> source.sliceOf(id, null), Collectors.counting()));
    }

    @Override
    public Row call(Row raw) {
      Stamps.RawFile file = source.files().get(raw.getString(0));
      if (!raw.getString(0).equals(fileId)) {
        fileId = raw.getString(0);
        typer =
            new RecordTyper(source.pipeline(), source.name(), schema, file.layout(), file.date());
      }
      TypedRecord record = typer.type(raw.getString(3));
      LocalDate day =
          record.time() == null
              ? null
              : LocalDate.ofInstant(record.time(), source.pipeline().timezone());
      String slice = source.sliceOf(fileId, day);
      String reason = reason(record, slice);
      int width = schema.columns().size();
      Object[] cells = new Object[5 + width + 4];
      cells[0] = slice;
      cells[1] =
          source.source().id() == null ? rowId(file, slice, raw.getLong(2)) : record.entityId();
      cells[3] = file.name();
      cells[4] = raw.getLong(1);
      cells[5 + width] = fileId;
      cells[6 + width] = raw.getLong(2);
      cells[7 + width] = reason;
      if (reason == null) {
        cells[2] = record.time();
        System.arraycopy(record.values(), 0, cells, 5, width);
        cells[8 + width] =
            record.misfits().isEmpty() ? null : CollectionConverters.asScala(record.misfits());
      }
      return RowFactory.create(cells);
    }

    private String reason(TypedRecord record, String slice) {
      if (record.rejection() != null) {
        return record.rejection();
      }
      if (slice.equals(CleanSlices.timeless(fileId))) {
        return "bad time: " + record.time();
      }
      return copies.containsKey(fileId)
          ? Stamps.Cleaned.DUPLICATE + ": the file is a copy of " + copies.get(fileId)
          : null;
    }

    // In a table with no id, a customer is a row: the third data row is "3".
    private String rowId(Stamps.RawFile file, String slice, long row) {
      return filesPerSlice.getOrDefault(slice, 0L) > 1
          ? file.name() + ":" + row
          : Long.toString(row);
    }
  }
}
