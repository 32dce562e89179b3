package io.churnline.connector.file;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.ReadSupport;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;

/** Writes rows to one Parquet file, where Spark would write a folder. */
public final class ParquetFile extends FileSink {
  public ParquetFile(String location, Configuration conf) {
    super(location, conf);
  }

  @Override
  long write(Dataset<Row> rows, Path file) throws IOException {
    MessageType schema =
        new MessageType(
            "list", Stream.of(rows.schema().fields()).map(ParquetFile::typeOf).toList());
    long written = 0;
    try (ParquetWriter<Group> out =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withType(schema)
            .withWriteMode(ParquetFileWriter.Mode.OVERWRITE)
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .build()) {
      for (Iterator<Row> each = rows.toLocalIterator(); each.hasNext(); written++) {
        Row row = each.next();
        Group group = new SimpleGroup(schema);
        for (int i = 0; i < row.size(); i++) {
          add(group, i, row.get(i));
        }
        out.write(group);
      }
    }
    return written;
  }

  @Override
  boolean readUntil(InputFile file, Predicate<Map<String, String>> test) throws IOException {
    ParquetReader.Builder<Group> groups =
        new ParquetReader.Builder<>(file) {
          @Override
          protected ReadSupport<Group> getReadSupport() {
            return new GroupReadSupport();
          }
        };
    try (ParquetReader<Group> in = groups.build()) {
      for (Group row = in.read(); row != null; row = in.read()) {
        if (test.test(cellsOf(row))) {
          return true;
        }
      }
      return false;
    }
  }

  private static Map<String, String> cellsOf(Group row) {
    Map<String, String> cells = new HashMap<>();
    for (int i = 0; i < row.getType().getFieldCount(); i++) {
      Type type = row.getType().getType(i);
      if (row.getFieldRepetitionCount(i) > 0) {
        cells.put(
            type.getName(),
            LogicalTypeAnnotation.dateType().equals(type.getLogicalTypeAnnotation())
                ? LocalDate.ofEpochDay(row.getInteger(i, 0)).toString()
                : row.getValueToString(i, 0));
      }
    }
    return cells;
  }

  private static Type typeOf(StructField field) {
    Types.PrimitiveBuilder<PrimitiveType> type =
        switch (field.dataType().typeName()) {
          case "integer", "long" -> Types.optional(PrimitiveTypeName.INT64);
          case "double" -> Types.optional(PrimitiveTypeName.DOUBLE);
          case "boolean" -> Types.optional(PrimitiveTypeName.BOOLEAN);
          case "date" ->
              Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.dateType());
          default ->
              Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
        };
    return type.named(field.name());
  }

  private static void add(Group group, int field, Object value) {
    if (value instanceof Long || value instanceof Integer) {
      group.add(field, ((Number) value).longValue());
    } else if (value instanceof Double number) {
      group.add(field, number.doubleValue());
    } else if (value instanceof Boolean truth) {
      group.add(field, truth.booleanValue());
    } else if (value instanceof LocalDate day) {
      group.add(field, (int) day.toEpochDay());
    } else if (value != null) {
      group.add(field, value.toString());
    }
  }
}
