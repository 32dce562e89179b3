package io.churnline.lake.table;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Parquet files of rows that hold no lists or structs. */
final class FlatParquet extends WriteSupport<Object[]> {
  // A task may have a file open for each of many days.
  private static final long ROW_GROUP_BYTES = 16L << 20;

  private final MessageType schema;
  private final String[] names;
  private RecordConsumer out;

  private FlatParquet(StructType columns) {
    this.names = columns.fieldNames();
    this.schema =
        new MessageType("row", Arrays.stream(columns.fields()).map(FlatParquet::typeOf).toList());
  }

  static ParquetWriter<Object[]> create(Path file, StructType columns, Configuration conf)
      throws IOException {
    return new Builder(file, columns)
        .withConf(conf)
        .withCompressionCodec(CompressionCodecName.SNAPPY)
        .withRowGroupSize(ROW_GROUP_BYTES)
        .withDictionaryEncoding(LakeColumns.RECORD, false)
        // They cost two comparisons a value, and slices are only ever read whole.
        .withStatisticsEnabled(false)
        .withSizeStatisticsEnabled(false)
        .build();
  }

  @Override
  @SuppressWarnings("deprecation") // Parquet still demands it.
  public WriteContext init(Configuration conf) {
    return new WriteContext(schema, Map.of());
  }

  @Override
  public void prepareForWrite(RecordConsumer consumer) {
    out = consumer;
  }

  @Override
  public void write(Object[] cells) {
    out.startMessage();
    for (int i = 0; i < names.length; i++) {
      if (cells[i] != null) {
        out.startField(names[i], i);
        add(cells[i]);
        out.endField(names[i], i);
      }
    }
    out.endMessage();
  }

  private void add(Object cell) {
    if (cell instanceof byte[] text) {
      out.addBinary(Binary.fromConstantByteArray(text));
    } else if (cell instanceof Double number) {
      out.addDouble(number);
    } else if (cell instanceof Long number) {
      out.addLong(number);
    } else if (cell instanceof Instant time) {
      out.addLong(time.getEpochSecond() * 1_000_000 + time.getNano() / 1000);
    } else if (cell instanceof Boolean truth) {
      out.addBoolean(truth);
    } else {
      add(((String) cell).getBytes(StandardCharsets.UTF_8));
    }
  }

  private static Type typeOf(StructField column) {
    return (switch (column.dataType().typeName()) {
          case "string" ->
              Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
          case "double" -> Types.optional(PrimitiveTypeName.DOUBLE);
          case "long" -> Types.optional(PrimitiveTypeName.INT64);
          case "boolean" -> Types.optional(PrimitiveTypeName.BOOLEAN);
          case "timestamp" ->
              Types.optional(PrimitiveTypeName.INT64)
                  .as(
                      LogicalTypeAnnotation.timestampType(
                          true, LogicalTypeAnnotation.TimeUnit.MICROS));
          default -> throw new IllegalArgumentException(column + " is not flat");
        })
        .named(column.name());
  }

  private static final class Builder extends ParquetWriter.Builder<Object[], Builder> {
    private final StructType columns;

    Builder(Path file, StructType columns) {
      super(file);
      this.columns = columns;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    @SuppressWarnings("deprecation") // Parquet still demands it.
    protected WriteSupport<Object[]> getWriteSupport(Configuration conf) {
      return new FlatParquet(columns);
    }
  }
}
