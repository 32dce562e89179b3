package io.churnline.lake.table;

import io.churnline.support.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnWriteStore;
import org.apache.parquet.column.ColumnWriter;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.CodecFactory;
import org.apache.parquet.hadoop.ColumnChunkPageWriteStore;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** Writes one new Parquet file. */
final class RowWriter {
  // A task may have a file open for each of many days.
  private static final long ROW_GROUP_BYTES = 16L << 20;
  private static final long LEAST_BYTES_PER_COLUMN = 16L << 10;

  private final List<Leaf> leaves;
  private final MessageType schema;
  private final long groupBytes;
  private final ParquetProperties properties;
  private final CompressionCodecFactory codecs;
  private final ParquetFileWriter file;
  private final List<Object[]> waiting = new ArrayList<>();
  private FSDataOutputStream stream;
  private ColumnChunkPageWriteStore pages;
  private ColumnWriteStore store;
  private List<LeafWriter> writers;
  private long rowsInGroup;
  private long rows;

  RowWriter(Path path, StructType columns, Configuration conf) throws IOException {
    this.leaves = Leaf.allOf(columns);
    this.schema = Leaf.schemaOf(columns);
    this.groupBytes = Math.max(ROW_GROUP_BYTES, LEAST_BYTES_PER_COLUMN * leaves.size());
    this.properties =
        ParquetProperties.builder()
            .withValuesWriterFactory(new TextDictionaries())
            // They cost two comparisons a value, and slices are only ever read whole.
            .withStatisticsEnabled(false)
            .withSizeStatisticsEnabled(false)
            .build();
    this.codecs = new CodecFactory(conf, 0);
    this.file =
        new ParquetFileWriter(
            new NewFile(path, conf),
            schema,
            ParquetFileWriter.Mode.CREATE,
            groupBytes,
            0,
            null,
            properties);
    file.start();
  }

  void write(Object[] cells) throws IOException {
    waiting.add(cells);
    if (waiting.size() == Leaf.rowsAtOnce(leaves.size())) {
      encode();
      if (store.getBufferedSize() > groupBytes) {
        endGroup();
      }
    }
  }

  /** Ends the file, which the log is to know by this path. */
  DataFile finish(String path) throws IOException {
    try {
      if (!waiting.isEmpty()) {
        encode();
      }
      if (rowsInGroup > 0) {
        endGroup();
      }
      file.end(Map.of());
    } finally {
      codecs.release();
    }
    return new DataFile(path, stream.getPos(), rows);
  }

  private void encode() {
    if (rowsInGroup == 0) {
      pages =
          new ColumnChunkPageWriteStore(
              codecs.getCompressor(CompressionCodecName.SNAPPY),
              schema,
              properties.getAllocator(),
              properties.getColumnIndexTruncateLength(),
              properties.getPageWriteChecksumEnabled());
      store = properties.newColumnWriteStore(schema, pages);
      List<ColumnDescriptor> stored = schema.getColumns();
      writers =
          IntStream.range(0, leaves.size())
              .mapToObj(i -> new LeafWriter(leaves.get(i), store.getColumnWriter(stored.get(i))))
              .toList();
    }
    for (LeafWriter writer : writers) {
      for (Object[] cells : waiting) {
        writer.add(cells[writer.leaf.column()], 0, 0, 0, 0);
      }
    }
    waiting.forEach(row -> store.endRecord());
    rowsInGroup += waiting.size();
    waiting.clear();
  }

  private void endGroup() throws IOException {
    file.startBlock(rowsInGroup);
    store.flush();
    pages.flushToFileWriter(file);
    file.endBlock();
    store.close();
    pages.close();
    rows += rowsInGroup;
    rowsInGroup = 0;
  }

  static Object[] cellsOf(InternalRow row, StructType columns) {
    StructField[] fields = columns.fields();
    Object[] cells = new Object[fields.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = row.isNullAt(i) ? null : row.get(i, fields[i].dataType());
    }
    return cells;
  }

  private static final class LeafWriter {
    private final Leaf leaf;
    private final ColumnWriter out;
    private Object lastValue;
    private Binary lastBytes;

    LeafWriter(Leaf leaf, ColumnWriter out) {
      this.leaf = leaf;
      this.out = out;
    }

    /**
     * @param depth how many of the leaf's steps have been taken, and {@code lists} how many of them
     *     into a list
     */
    void add(Object cell, int depth, int lists, int repetition, int definition) {
      if (cell == null) {
        out.writeNull(repetition, definition);
      } else if (depth == leaf.steps().size()) {
        addValue(cell, repetition, definition + 1);
      } else if (cell instanceof ArrayData items) {
        DataType type = ((ArrayType) leaf.steps().get(depth).type()).elementType();
        if (items.numElements() == 0) {
          out.writeNull(repetition, definition + 1);
        }
        for (int i = 0; i < items.numElements(); i++) {
          add(
              items.isNullAt(i) ? null : items.get(i, type),
              depth + 1,
              lists + 1,
              i == 0 ? repetition : lists + 1,
              definition + 2);
        }
      } else {
        InternalRow struct = (InternalRow) cell;
        int field = leaf.steps().get(depth).field();
        DataType type = ((StructType) leaf.steps().get(depth).type()).fields()[field].dataType();
        add(
            struct.isNullAt(field) ? null : struct.get(field, type),
            depth + 1,
            lists,
            repetition,
            definition + 1);
      }
    }

    private void addValue(Object value, int repetition, int definition) {
      if (value instanceof Double number) {
        out.write((double) number, repetition, definition);
      } else if (value instanceof Long number) {
        out.write((long) number, repetition, definition);
      } else if (value instanceof Instant time) {
        out.write(
            time.getEpochSecond() * 1_000_000 + time.getNano() / 1000, repetition, definition);
      } else if (value instanceof Integer number) {
        out.write((int) number, repetition, definition);
      } else if (value instanceof Boolean truth) {
        out.write(truth, repetition, definition);
      } else {
        if (!value.equals(lastValue)) {
          lastValue = value;
          lastBytes = Binary.fromConstantByteArray(bytesOf(value));
        }
        out.write(lastBytes, repetition, definition);
      }
    }

    private static byte[] bytesOf(Object value) {
      if (value instanceof String text) {
        return text.getBytes(StandardCharsets.UTF_8);
      }
      return value instanceof UTF8String text ? text.getBytes() : (byte[]) value;
    }
  }

  private final class NewFile implements OutputFile {
    private final Path path;
    private final Configuration conf;

    NewFile(Path path, Configuration conf) {
      this.path = path;
      this.conf = conf;
    }

    @Override
    public PositionOutputStream create(long blockSize) throws IOException {
      stream = Storage.create(path, conf);
      return HadoopStreams.wrap(stream);
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) throws IOException {
      return create(blockSize);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}
