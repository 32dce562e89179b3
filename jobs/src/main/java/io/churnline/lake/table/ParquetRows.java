package io.churnline.lake.table;

import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Storage;
import io.churnline.support.spark.PlainRows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.conf.HadoopParquetConfiguration;
import org.apache.parquet.hadoop.ParquetInputFormat;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.ReadSupport;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.parquet.ParquetReadSupport;
import org.apache.spark.sql.execution.datasources.parquet.ParquetWriteSupport;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Parquet's own reader and writer, with Spark's mapping between its rows and Parquet's. */
public final class ParquetRows {
  // A task may have a file open for each of many days.
  private static final long ROW_GROUP_BYTES = 16L << 20;
  private static final long LEAST_BYTES_PER_COLUMN = 16L << 10;
  private static final int MOST_ROWS_UNMEASURED = 100;
  // Some others, such as a time without a zone, would need a feature of the Delta protocol.
  private static final Set<String> TYPES =
      Set.of("string", "binary", "double", "long", "integer", "boolean", "date", "timestamp");

  private static final String ITEM = ".list.element";
  // A dictionary costs a hash of each value. Like numbers and the items of a set, the first two
  // seldom repeat. The others hardly ever change, which Snappy sees too, and are seldom read.
  private static final Set<String> PLAIN_TEXTS =
      Set.of(
          LakeColumns.RECORD,
          Columns.ENTITY_ID,
          LakeColumns.FILE_ID,
          LakeColumns.FILE,
          LakeColumns.CLEAN_FILE);

  private ParquetRows() {}

  /** Some columns of a whole file, in its order, as {@link PlainRows}. */
  public static void forEach(
      StoredFile file, StructType columns, Configuration conf, Consumer<Row> action) {
    Function<InternalRow, Row> plain = PlainRows.reader(columns);
    try (ParquetReader<InternalRow> rows = reader(file.input(conf), columns).build()) {
      for (InternalRow row = rows.read(); row != null; row = rows.read()) {
        action.accept(plain.apply(row));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Its reader reuses the row that it gives. A column that the file lacks is null. */
  static ParquetReader.Builder<InternalRow> reader(InputFile file, StructType columns) {
    Configuration format = format();
    format.set(ParquetReadSupport.SPARK_ROW_REQUESTED_SCHEMA(), columns.json());
    return new ParquetReader.Builder<>(file, new HadoopParquetConfiguration(format)) {
      @Override
      protected ReadSupport<InternalRow> getReadSupport() {
        return new ParquetReadSupport();
      }
    };
  }

  static ParquetWriter<InternalRow> writer(OutputFile file, StructType columns) throws IOException {
    Configuration format = format();
    ParquetWriteSupport.setSchema(columns, format);
    WriterBuilder writer =
        new WriterBuilder(file)
            .withConf(format)
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .withRowGroupSize(Math.max(ROW_GROUP_BYTES, LEAST_BYTES_PER_COLUMN * columns.size()))
            // They would copy customers' values into the footer, and slices are only read whole.
            .withStatisticsEnabled(false)
            .withSizeStatisticsEnabled(false)
            // Parquet would let up to 10,000 rows pile up unmeasured, and a record may be huge.
            .withMinRowCountForPageSizeCheck(1)
            .withMaxRowCountForPageSizeCheck(MOST_ROWS_UNMEASURED)
            // For the columns that cannot be named to Parquet, which takes a dot for a path.
            .withDictionaryEncoding(
                Stream.of(columns.fields()).anyMatch(ParquetRows::isDottedText));
    for (StructField column : columns.fields()) {
      chooseEncoding(writer, column.name(), column.dataType());
    }
    return writer.build();
  }

  private static boolean isDottedText(StructField column) {
    return column.name().contains(".") && column.dataType().equals(DataTypes.StringType);
  }

  // Parquet keeps this choice in a static, so a file's later row groups may follow that of a file
  // that was opened since. That changes their size, and no value.
  private static void chooseEncoding(WriterBuilder writer, String path, DataType type) {
    if (type instanceof StructType struct) {
      for (StructField field : struct.fields()) {
        chooseEncoding(writer, path + "." + field.name(), field.dataType());
      }
    } else if (type instanceof ArrayType list) {
      chooseEncoding(writer, path + ITEM, list.elementType());
    } else if (TYPES.contains(type.typeName())) {
      writer.withDictionaryEncoding(
          path,
          type.equals(DataTypes.StringType) && !PLAIN_TEXTS.contains(path) && !path.endsWith(ITEM));
    } else {
      throw new IllegalArgumentException("No table holds " + path + " as " + type.simpleString());
    }
  }

  /** The mapping has no defaults for these, and no cluster's settings may change the files. */
  private static Configuration format() {
    Configuration format = new Configuration(false);
    // Or Hadoop would fill in a column's name such as ${env.HOME}.
    format.setRestrictSystemProperties(true);
    format.set("spark.sql.caseSensitive", "true");
    format.set("spark.sql.legacy.parquet.nanosAsLong", "false");
    format.set("spark.sql.parquet.binaryAsString", "false");
    format.set("spark.sql.parquet.fieldId.write.enabled", "false");
    format.set("spark.sql.parquet.inferTimestampNTZ.enabled", "false");
    format.set("spark.sql.parquet.int96AsTimestamp", "false");
    format.set("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS");
    format.set("spark.sql.parquet.variant.annotateLogicalType.enabled", "false");
    format.set("spark.sql.parquet.writeLegacyFormat", "false");
    format.set(ParquetInputFormat.HADOOP_VECTORED_IO_ENABLED, "false");
    return format;
  }

  private static final class WriterBuilder
      extends ParquetWriter.Builder<InternalRow, WriterBuilder> {
    WriterBuilder(OutputFile file) {
      super(file);
    }

    @Override
    protected WriterBuilder self() {
      return this;
    }

    @Override
    @SuppressWarnings("deprecation") // It is the one that must be implemented.
    protected WriteSupport<InternalRow> getWriteSupport(Configuration format) {
      return new ParquetWriteSupport();
    }
  }

  /** Hadoop's own would ask S3 whether the file exists, and afterwards how large it is. */
  static final class NewFile implements OutputFile {
    private final FSDataOutputStream stream;

    NewFile(Path path, Configuration conf) throws IOException {
      this.stream = Storage.create(path, conf);
    }

    long size() {
      return stream.getPos();
    }

    @Override
    public PositionOutputStream create(long blockSize) {
      return HadoopStreams.wrap(stream);
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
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
