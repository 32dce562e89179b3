package io.churnline.connector.file;

import com.fasterxml.jackson.core.JsonGenerator;
import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.text.JsonRecords;
import io.churnline.support.spark.PrivateCalls;
import io.delta.kernel.Scan;
import io.delta.kernel.data.ColumnVector;
import io.delta.kernel.data.ColumnarBatch;
import io.delta.kernel.data.FilteredColumnarBatch;
import io.delta.kernel.data.MapValue;
import io.delta.kernel.data.Row;
import io.delta.kernel.defaults.engine.DefaultEngine;
import io.delta.kernel.defaults.internal.data.DefaultColumnarBatch;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.internal.InternalScanFileUtils;
import io.delta.kernel.internal.data.ScanStateRow;
import io.delta.kernel.internal.util.Utils;
import io.delta.kernel.types.ArrayType;
import io.delta.kernel.types.BinaryType;
import io.delta.kernel.types.BooleanType;
import io.delta.kernel.types.ByteType;
import io.delta.kernel.types.DataType;
import io.delta.kernel.types.DateType;
import io.delta.kernel.types.DecimalType;
import io.delta.kernel.types.DoubleType;
import io.delta.kernel.types.FloatType;
import io.delta.kernel.types.IntegerType;
import io.delta.kernel.types.LongType;
import io.delta.kernel.types.MapType;
import io.delta.kernel.types.ShortType;
import io.delta.kernel.types.StringType;
import io.delta.kernel.types.StructType;
import io.delta.kernel.types.TimestampNTZType;
import io.delta.kernel.types.TimestampType;
import io.delta.kernel.types.VariantType;
import io.delta.kernel.utils.CloseableIterator;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.IntFunction;

/** The rows of a Delta table's newest version, or of one of its data files, as JSON objects. */
final class DeltaRecords implements Records {
  private final Engine engine;
  private final Row scanState;
  private final Iterator<Row> files;
  private CloseableIterator<FilteredColumnarBatch> batches;
  private FilteredColumnarBatch batch;
  private int index;
  private long row;

  DeltaRecords(FileContent content) throws IOException {
    engine = DefaultEngine.create(content.conf());
    DeltaScan scan = DeltaScan.of(content.file(), engine);
    scanState = scan.state();
    files = scan.files().iterator();
  }

  @Override
  public RawRecord next() throws IOException {
    while (true) {
      if (batch != null && index < batch.getData().getSize()) {
        int at = index++;
        if (batch
            .getSelectionVector()
            .map(kept -> !kept.isNullAt(at) && kept.getBoolean(at))
            .orElse(true)) {
          return record(batch.getData(), at);
        }
      } else if (batches != null && batches.hasNext()) {
        batch = batches.next();
        index = 0;
      } else if (files.hasNext()) {
        close();
        batches = read(files.next());
      } else {
        return null;
      }
    }
  }

  @Override
  public void close() throws IOException {
    if (batches != null) {
      batches.close();
    }
  }

  private CloseableIterator<FilteredColumnarBatch> read(Row file) throws IOException {
    StructType schema = ScanStateRow.getPhysicalDataReadSchema(scanState);
    CloseableIterator<ColumnarBatch> physical =
        engine
            .getParquetHandler()
            .readParquetFiles(
                Utils.singletonCloseableIterator(InternalScanFileUtils.getAddFileStatus(file)),
                Variants.asStored(schema),
                Optional.empty())
            .map(result -> declared(result.getData(), schema));
    return Scan.transformPhysicalData(engine, scanState, file, physical);
  }

  /** Kernel wants variants to be called so again. */
  private static ColumnarBatch declared(ColumnarBatch data, StructType schema) {
    ColumnVector[] columns = new ColumnVector[schema.length()];
    Arrays.setAll(columns, data::getColumnVector);
    return new DefaultColumnarBatch(data.getSize(), schema, columns);
  }

  private RawRecord record(ColumnarBatch data, int at) throws IOException {
    String text =
        JsonRecords.text(out -> writeObject(data::getColumnVector, data.getSchema(), at, out));
    return Limits.checked(++row, text);
  }

  private static void writeObject(
      IntFunction<ColumnVector> fields, StructType struct, int at, JsonGenerator out)
      throws IOException {
    out.writeStartObject();
    for (int i = 0; i < struct.length(); i++) {
      out.writeFieldName(struct.at(i).getName());
      write(fields.apply(i), struct.at(i).getDataType(), at, out);
    }
    out.writeEndObject();
  }

  private static void write(ColumnVector values, DataType type, int at, JsonGenerator out)
      throws IOException {
    if (values.isNullAt(at)) {
      out.writeNull();
    } else if (type instanceof VariantType) {
      out.writeRawValue(
          PrivateCalls.variantAsJson(
              values.getChild(0).getBinary(at), values.getChild(1).getBinary(at)));
    } else if (type instanceof StructType struct) {
      writeObject(values::getChild, struct, at, out);
    } else if (type instanceof ArrayType list) {
      ColumnVector elements = values.getArray(at).getElements();
      out.writeStartArray();
      for (int i = 0; i < elements.getSize(); i++) {
        write(elements, list.getElementType(), i, out);
      }
      out.writeEndArray();
    } else if (type instanceof MapType map) {
      MapValue entries = values.getMap(at);
      out.writeStartObject();
      for (int i = 0; i < entries.getSize(); i++) {
        out.writeFieldName(key(entries.getKeys(), map.getKeyType(), i));
        write(entries.getValues(), map.getValueType(), i, out);
      }
      out.writeEndObject();
    } else {
      out.writeObject(scalar(values, type, at));
    }
  }

  /** A key that is a list, a map or a struct goes by its JSON. */
  private static String key(ColumnVector keys, DataType type, int at) throws IOException {
    if (!(type instanceof ArrayType || type instanceof MapType || type instanceof StructType)) {
      return scalar(keys, type, at).toString();
    }
    return JsonRecords.text(out -> write(keys, type, at, out));
  }

  private static Object scalar(ColumnVector values, DataType type, int at) {
    if (type instanceof StringType) {
      return values.getString(at);
    } else if (type instanceof LongType) {
      return values.getLong(at);
    } else if (type instanceof IntegerType) {
      return values.getInt(at);
    } else if (type instanceof DoubleType) {
      return values.getDouble(at);
    } else if (type instanceof FloatType) {
      return values.getFloat(at);
    } else if (type instanceof ShortType) {
      return values.getShort(at);
    } else if (type instanceof ByteType) {
      return values.getByte(at);
    } else if (type instanceof DecimalType) {
      return values.getDecimal(at);
    } else if (type instanceof BooleanType) {
      return values.getBoolean(at);
    } else if (type instanceof BinaryType) {
      return HexFormat.of().formatHex(values.getBinary(at));
    } else if (type instanceof DateType) {
      return LocalDate.ofEpochDay(values.getInt(at)).toString();
    } else if (type instanceof TimestampType || type instanceof TimestampNTZType) {
      Instant time = Instant.EPOCH.plus(values.getLong(at), ChronoUnit.MICROS);
      return type instanceof TimestampType
          ? time.toString()
          : LocalDateTime.ofInstant(time, ZoneOffset.UTC).toString();
    }
    throw new BadFileException("it has a column of type " + type + ", which cannot be read");
  }
}
