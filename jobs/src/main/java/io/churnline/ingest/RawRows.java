package io.churnline.ingest;

import io.churnline.input.FileLayout;
import io.churnline.input.InputFile;
import io.churnline.input.RawRecord;
import io.churnline.input.RecordReader;
import io.churnline.lake.LakeColumns;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Source;
import io.churnline.support.Fingerprint;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.CollectionAccumulator;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;

/**
 * Reads files into the rows of {@code raw}, and reports each file's stamp once it is read whole.
 */
final class RawRows {
  private static final StructType SCHEMA =
      new StructType()
          .add(LakeColumns.FILE_ID, DataTypes.StringType)
          .add(LakeColumns.FILE, DataTypes.StringType)
          .add(LakeColumns.LINE, DataTypes.LongType)
          .add(LakeColumns.ROW, DataTypes.LongType)
          .add(LakeColumns.RECORD, DataTypes.StringType);
  private static final long BYTES_PER_TASK = 64L << 20;

  private record FileRead(String id, Stamps.RawFile stamp) implements Serializable {}

  private final Dataset<Row> rows;
  private final CollectionAccumulator<FileRead> filesRead;

  RawRows(SparkSession spark, List<SourceFile> files, Source source, Configuration conf) {
    CollectionAccumulator<FileRead> done = spark.sparkContext().collectionAccumulator();
    SerializableConfiguration shipped = new SerializableConfiguration(conf);
    long bytes = files.stream().mapToLong(file -> file.file().size()).sum();
    int tasks =
        (int)
            Math.min(
                files.size(),
                Math.max(spark.sparkContext().defaultParallelism(), bytes / BYTES_PER_TASK));
    JavaRDD<Row> records =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(files, Math.max(1, tasks))
            .flatMap(file -> new FileRows(file, source, shipped.value(), done));
    this.rows = spark.createDataFrame(records, SCHEMA);
    this.filesRead = done;
  }

  Dataset<Row> rows() {
    return rows;
  }

  /** By file id; complete once {@link #rows} has been written. */
  Map<String, Stamps.RawFile> stamps() {
    Map<String, Stamps.RawFile> stamps = new TreeMap<>();
    filesRead.value().forEach(file -> stamps.put(file.id(), file.stamp()));
    return stamps;
  }

  private static final class FileRows implements Iterator<Row> {
    private final SourceFile file;
    private final String id;
    private final Source source;
    private final FileLayout layout;
    private final RecordReader reader;
    private final CollectionAccumulator<FileRead> done;
    private final MessageDigest digest = DigestUtils.getSha256Digest();
    private long row;
    private boolean closed;

    FileRows(
        SourceFile file, Source source, Configuration conf, CollectionAccumulator<FileRead> done) {
      this.file = file;
      this.id = file.id();
      this.source = source;
      this.done = done;
      this.layout = FileLayout.detect(file.file(), source, conf);
      this.reader = RecordReader.open(file.file(), layout, conf);
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close());
    }

    @Override
    public boolean hasNext() {
      if (!closed && !reader.hasNext()) {
        close();
        InputFile input = file.file();
        String content = Fingerprint.of(layout, digest.digest());
        done.add(
            new FileRead(
                id,
                new Stamps.RawFile(
                    input.name(),
                    file.scoring(),
                    input.date(),
                    input.version(),
                    Fingerprints.reading(source),
                    layout,
                    content)));
      }
      return !closed;
    }

    @Override
    public Row next() {
      RawRecord record = reader.next();
      digest.update(record.text().getBytes(StandardCharsets.UTF_8));
      digest.update((byte) 0);
      return RowFactory.create(id, file.file().name(), record.line(), ++row, record.text());
    }

    private void close() {
      if (!closed) {
        closed = true;
        reader.close();
      }
    }
  }
}
