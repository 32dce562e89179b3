package io.churnline.connector.file;

import com.fasterxml.jackson.core.JsonGenerator;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.text.Encodings;
import io.churnline.connector.text.JsonRecords;
import io.churnline.support.spark.PrivateCalls;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.UUID;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.conf.HadoopParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.api.ReadSupport;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.ListLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.VariantLogicalTypeAnnotation;
import org.apache.parquet.schema.Type;

/** The rows of a Parquet file as JSON objects, with dates and times in ISO form. */
final class ParquetRecords implements Records {
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

  private final ParquetReader<Group> reader;
  private final java.nio.file.Path copy;
  private long row;

  ParquetRecords(FileContent content, FilePart part) throws IOException {
    row = part.recordsBefore();
    copy = content.isPlain() ? null : content.spool();
    var file = copy == null ? stored(content) : new DiskFile(copy);
    try (ParquetFileReader footer = ParquetFileReader.open(file)) {
      ParquetLimits.check(footer.getRowGroups());
    } catch (IOException | RuntimeException e) {
      deleteCopy();
      throw e;
    }
    reader =
        new ParquetReader.Builder<Group>(file, new HadoopParquetConfiguration(content.conf())) {
          @Override
          protected ReadSupport<Group> getReadSupport() {
            return new GroupReadSupport();
          }
        }.withFileRange(part.start(), part.end()).build();
  }

  static long count(FileContent content, FilePart part) throws IOException {
    try (ParquetFileReader footer =
        ParquetFileReader.open(
            stored(content),
            ParquetReadOptions.builder().withRange(part.start(), part.end()).build())) {
      return footer.getRecordCount();
    }
  }

  private static org.apache.parquet.io.InputFile stored(FileContent content) {
    return new org.apache.parquet.io.InputFile() {
      @Override
      public long getLength() {
        return content.file().size();
      }

      @Override
      public SeekableInputStream newStream() throws IOException {
        return HadoopStreams.wrap(content.openStored());
      }

      @Override
      public String toString() {
        return content.file().name();
      }
    };
  }

  @Override
  public RawRecord next() throws IOException {
    Group group = reader.read();
    return group == null
        ? null
        : Limits.checked(++row, JsonRecords.text(out -> writeGroup(group, out)));
  }

  @Override
  public void close() throws IOException {
    reader.close();
    deleteCopy();
  }

  private void deleteCopy() throws IOException {
    if (copy != null) {
      Files.deleteIfExists(copy);
    }
  }

  private static void writeGroup(Group group, JsonGenerator out) throws IOException {
    LogicalTypeAnnotation meaning = group.getType().getLogicalTypeAnnotation();
    if (meaning instanceof ListLogicalTypeAnnotation) {
      writeList(group, 0, out);
      return;
    }
    // A shredded variant has a third field, and stays a struct.
    if (meaning instanceof VariantLogicalTypeAnnotation && group.getType().getFieldCount() == 2) {
      out.writeRawValue(
          PrivateCalls.variantAsJson(
              group.getBinary(Variants.VALUE, 0).getBytes(),
              group.getBinary(Variants.METADATA, 0).getBytes()));
      return;
    }
    out.writeStartObject();
    if (meaning instanceof MapLogicalTypeAnnotation) {
      for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
        Group entry = group.getGroup(0, i);
        out.writeFieldName(entry.getValueToString(0, 0));
        writeField(entry, 1, out);
      }
    } else {
      writeFields(group, out);
    }
    out.writeEndObject();
  }

  private static void writeFields(Group group, JsonGenerator out) throws IOException {
    for (int field = 0; field < group.getType().getFieldCount(); field++) {
      String name = group.getType().getFieldName(field);
      // Where pandas keeps its row numbers.
      out.writeFieldName(name.equals("__index_level_0__") ? ColumnNames.ROW_INDEX : name);
      writeField(group, field, out);
    }
  }

  private static void writeField(Group group, int field, JsonGenerator out) throws IOException {
    if (group.getType().getType(field).isRepetition(Type.Repetition.REPEATED)) {
      writeList(group, field, out);
    } else if (group.getFieldRepetitionCount(field) == 0) {
      out.writeNull();
    } else {
      writeValue(group, field, 0, out);
    }
  }

  private static void writeList(Group group, int field, JsonGenerator out) throws IOException {
    Type type = group.getType().getType(field);
    boolean wrapped =
        !type.isPrimitive()
            && type.getName().equals("list")
            && type.asGroupType().getFieldCount() == 1;
    out.writeStartArray();
    for (int i = 0; i < group.getFieldRepetitionCount(field); i++) {
      if (wrapped) {
        writeField(group.getGroup(field, i), 0, out);
      } else {
        writeValue(group, field, i, out);
      }
    }
    out.writeEndArray();
  }

  private static void writeValue(Group group, int field, int index, JsonGenerator out)
      throws IOException {
    Type type = group.getType().getType(field);
    if (!type.isPrimitive()) {
      writeGroup(group.getGroup(field, index), out);
      return;
    }
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    switch (type.asPrimitiveType().getPrimitiveTypeName()) {
      case BOOLEAN -> out.writeBoolean(group.getBoolean(field, index));
      case FLOAT -> out.writeNumber(group.getFloat(field, index));
      case DOUBLE -> out.writeNumber(group.getDouble(field, index));
      case INT32 -> writeWhole(group.getInteger(field, index), meaning, out);
      case INT64 -> writeWhole(group.getLong(field, index), meaning, out);
      case INT96 -> out.writeString(legacyTime(group.getInt96(field, index)).toString());
      case BINARY, FIXED_LEN_BYTE_ARRAY -> writeBytes(group.getBinary(field, index), meaning, out);
    }
  }

  private static void writeWhole(long value, LogicalTypeAnnotation meaning, JsonGenerator out)
      throws IOException {
    if (meaning instanceof DateLogicalTypeAnnotation) {
      out.writeString(LocalDate.ofEpochDay(value).toString());
    } else if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      out.writeNumber(BigDecimal.valueOf(value, decimal.getScale()).toPlainString());
    } else if (meaning instanceof TimestampLogicalTypeAnnotation timestamp) {
      Instant time = Instant.EPOCH.plus(value, ChronoUnit.valueOf(timestamp.getUnit().name()));
      out.writeString(
          timestamp.isAdjustedToUTC()
              ? time.toString()
              : LocalDateTime.ofInstant(time, ZoneOffset.UTC).toString());
    } else if (meaning instanceof IntLogicalTypeAnnotation whole && !whole.isSigned()) {
      out.writeNumber(
          Long.toUnsignedString(whole.getBitWidth() < 64 ? value & 0xffffffffL : value));
    } else {
      out.writeNumber(value);
    }
  }

  private static void writeBytes(Binary value, LogicalTypeAnnotation meaning, JsonGenerator out)
      throws IOException {
    byte[] bytes = value.getBytes();
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      out.writeNumber(new BigDecimal(new BigInteger(bytes), decimal.getScale()).toPlainString());
    } else if (meaning instanceof UUIDLogicalTypeAnnotation) {
      ByteBuffer halves = ByteBuffer.wrap(bytes);
      out.writeString(new UUID(halves.getLong(), halves.getLong()).toString());
    } else {
      String text = Encodings.decode(bytes, 0, bytes.length, "UTF-8");
      out.writeString(
          text.indexOf(Encodings.BAD_BYTE) < 0 ? text : HexFormat.of().formatHex(bytes));
    }
  }

  private static Instant legacyTime(Binary int96) {
    ByteBuffer bytes = int96.toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    long nanos = bytes.getLong();
    return Instant.EPOCH
        .plus(bytes.getInt() - JULIAN_DAY_OF_EPOCH, ChronoUnit.DAYS)
        .plusNanos(nanos);
  }
}
