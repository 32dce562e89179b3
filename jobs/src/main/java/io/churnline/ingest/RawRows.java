package io.churnline.ingest;

import io.churnline.input.FileLayout;
import io.churnline.input.FilePart;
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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.lang3.stream.Streams;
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

  /**
   * One task's share of a file.
   *
   * @param layout null for a whole file, whose layout the task finds itself
   */
  private record Piece(SourceFile file, FileLayout layout, FilePart part) implements Serializable {}

  /** The two sums digest the records, and add up alike however the file is divided. */
  private record PieceRead(Piece piece, long sumA, long sumB) implements Serializable {}

  private final Source source;
  private final Dataset<Row> rows;
  private final CollectionAccumulator<PieceRead> piecesRead;

  RawRows(
      SparkSession spark,
      List<SourceFile> files,
      Source source,
      ForgottenRecords forgotten,
      Configuration conf) {
    JavaSparkContext cluster = JavaSparkContext.fromSparkContext(spark.sparkContext());
    CollectionAccumulator<PieceRead> done = spark.sparkContext().collectionAccumulator();
    SerializableConfiguration shipped = new SerializableConfiguration(conf);
    long bytes = files.stream().mapToLong(file -> file.file().size()).sum();
    int cores = cluster.defaultParallelism();
    // Dividing a file costs a pass to count its lines, which pays only if cores would stand idle.
    long bytesEach =
        Math.max(spark.sessionState().conf().filesMaxPartitionBytes() / 4, bytes / (2L * cores));
    List<Piece> pieces = new ArrayList<>();
    files.forEach(file -> pieces.addAll(divide(file, source, bytesEach, cluster, shipped)));
    long divided = pieces.stream().filter(piece -> piece.layout() != null).count();
    int tasks = (int) Math.min(pieces.size(), Math.max(cores + divided, bytes / BYTES_PER_TASK));
    JavaRDD<Row> records =
        cluster
            .parallelize(pieces, Math.max(1, tasks))
            .flatMap(
                piece -> new PieceRows(piece, source, shipped.value(), done).without(forgotten));
    this.source = source;
    this.rows = spark.createDataFrame(records, SCHEMA);
    this.piecesRead = done;
  }

  Dataset<Row> rows() {
    return rows;
  }

  /** By file id; complete once {@link #rows} has been written. */
  Map<String, Stamps.RawFile> stamps() {
    // A task that was tried twice has reported twice.
    Map<String, Map<FilePart, PieceRead>> byFile = new TreeMap<>();
    for (PieceRead read : piecesRead.value()) {
      byFile
          .computeIfAbsent(read.piece().file().id(), id -> new HashMap<>())
          .put(read.piece().part(), read);
    }
    Map<String, Stamps.RawFile> stamps = new TreeMap<>();
    byFile.forEach((id, reads) -> stamps.put(id, stamp(List.copyOf(reads.values()))));
    return stamps;
  }

  private Stamps.RawFile stamp(List<PieceRead> reads) {
    Piece piece = reads.get(0).piece();
    InputFile input = piece.file().file();
    return new Stamps.RawFile(
        input.name(),
        piece.file().scoring(),
        input.date(),
        input.version(),
        Fingerprints.reading(source),
        piece.layout(),
        Fingerprint.of(
            piece.layout(),
            reads.stream().mapToLong(PieceRead::sumA).sum(),
            reads.stream().mapToLong(PieceRead::sumB).sum()));
  }

  private static List<Piece> divide(
      SourceFile file,
      Source source,
      long bytesEach,
      JavaSparkContext cluster,
      SerializableConfiguration conf) {
    InputFile input = file.file();
    if (input.size() < 2 * bytesEach) {
      return List.of(new Piece(file, null, FilePart.WHOLE));
    }
    FileLayout layout = FileLayout.detect(input, source, conf.value());
    List<FilePart> parts =
        FilePart.of(
            input,
            layout,
            bytesEach,
            conf.value(),
            trials ->
                cluster
                    .parallelize(trials, trials.size())
                    .map(part -> part.count(input, layout, conf.value()))
                    .collect());
    return parts.stream().map(part -> new Piece(file, layout, part)).toList();
  }

  private static final class PieceRows implements Iterator<Row> {
    private final Piece piece;
    private final String id;
    private final RecordReader reader;
    private final CollectionAccumulator<PieceRead> done;
    private long row;
    private long sumA;
    private long sumB;
    private boolean closed;

    PieceRows(
        Piece given, Source source, Configuration conf, CollectionAccumulator<PieceRead> done) {
      InputFile file = given.file().file();
      FileLayout layout =
          given.layout() != null ? given.layout() : FileLayout.detect(file, source, conf);
      this.piece = new Piece(given.file(), layout, given.part());
      this.id = given.file().id();
      this.done = done;
      this.row = given.part().recordsBefore();
      this.reader = RecordReader.open(file, layout, given.part(), conf);
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close());
      if (reader.hasNext()) {
        layout.requireKeyColumns(file, source);
      }
    }

    // Their records still count in the file's digest and row numbers, so the others' stay as they
    // were.
    Iterator<Row> without(ForgottenRecords forgotten) {
      if (forgotten.forgotten().isEmpty()) {
        return this;
      }
      Predicate<String> theirs = forgotten.in(piece.layout(), piece.file().file().date());
      return Streams.of(this)
          .filter(row -> !theirs.test(row.getString(SCHEMA.fieldIndex(LakeColumns.RECORD))))
          .iterator();
    }

    @Override
    public boolean hasNext() {
      if (!closed && !reader.hasNext()) {
        close();
        done.add(new PieceRead(piece, sumA, sumB));
      }
      return !closed;
    }

    @Override
    public Row next() {
      RawRecord record = reader.next();
      byte[] bytes = record.text().getBytes(StandardCharsets.UTF_8);
      long[] hash = MurmurHash3.hash128x64(bytes, 0, bytes.length, (int) ++row);
      sumA += hash[0];
      sumB += hash[1];
      return RowFactory.create(id, piece.file().file().name(), record.line(), row, record.text());
    }

    private void close() {
      if (!closed) {
        closed = true;
        reader.close();
      }
    }
  }
}
