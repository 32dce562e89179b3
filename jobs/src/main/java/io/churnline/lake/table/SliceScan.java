package io.churnline.lake.table;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.PrunedScan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;

/**
 * Some slices of a table, as a source of Spark SQL. Spark's own Parquet source would ask the store
 * about each file several times, and give the files to its tasks by size, not slice after slice.
 */
final class SliceScan extends BaseRelation implements PrunedScan {
  /** A slice of up to this size goes to one task, so its rows come together. */
  static final long UNDIVIDED_BYTES = 16L << 20;

  private static final long MOST_BYTES_EACH = 64L << 20;
  // What it costs to open a file, as if it were that much longer.
  private static final long OPENING_BYTES = 128L << 10;

  /** The row groups whose middle lies in this range of bytes. */
  private record Range(StoredFile file, long start, long end) implements Serializable {
    ParquetReader<InternalRow> open(StructType columns, Configuration conf) throws IOException {
      return ParquetRows.reader(file.input(conf), columns).withFileRange(start, end).build();
    }
  }

  private final SparkSession spark;
  private final TableHome lake;
  private final Map<String, StructField> stored = new LinkedHashMap<>();
  private final List<List<StoredFile>> slices;

  SliceScan(SparkSession spark, TableHome lake, StructType schema, List<List<StoredFile>> slices) {
    this.spark = spark;
    this.lake = lake;
    this.slices = slices;
    Stream.of(schema.fields()).forEach(field -> stored.put(StoredSchema.nameOf(field), field));
  }

  @Override
  public SQLContext sqlContext() {
    return spark.sqlContext();
  }

  @Override
  public StructType schema() {
    return new StructType(
        stored.entrySet().stream()
            .map(
                field ->
                    DataTypes.createStructField(field.getKey(), field.getValue().dataType(), true))
            .toArray(StructField[]::new));
  }

  @Override
  public long sizeInBytes() {
    return slices.stream().flatMap(List::stream).mapToLong(StoredFile::size).sum();
  }

  @Override
  public boolean needConversion() {
    return false;
  }

  @Override
  @SuppressWarnings("unchecked") // What needs no conversion is to be passed off as Rows.
  public RDD<Row> buildScan(String[] names) {
    return (RDD<Row>) (RDD<?>) rows(List.of(names)).rdd();
  }

  private JavaRDD<InternalRow> rows(List<String> names) {
    StructType columns =
        new StructType(names.stream().map(stored::get).toArray(StructField[]::new));
    Broadcast<SerializableConfiguration> conf = lake.configurationForTasks(spark);
    List<List<Range>> tasks = tasks();
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(tasks, tasks.size())
        .flatMap(ranges -> new Reading(ranges.iterator(), columns, conf.value().value()));
  }

  private List<List<Range>> tasks() {
    long cost = sizeInBytes() + OPENING_BYTES * slices.stream().mapToLong(List::size).sum();
    long each =
        Math.min(
            MOST_BYTES_EACH,
            Math.max(OPENING_BYTES, cost / spark.sparkContext().defaultParallelism()));
    List<List<Range>> tasks = new ArrayList<>(List.of(new ArrayList<>()));
    long taken = 0;
    for (List<Range> piece : pieces(Math.max(each, UNDIVIDED_BYTES))) {
      if (taken >= each) {
        tasks.add(new ArrayList<>());
        taken = 0;
      }
      tasks.get(tasks.size() - 1).addAll(piece);
      taken += piece.stream().mapToLong(range -> OPENING_BYTES + range.end() - range.start()).sum();
    }
    return tasks;
  }

  private List<List<Range>> pieces(long mostBytes) {
    List<List<Range>> pieces = new ArrayList<>();
    for (List<StoredFile> files : slices) {
      List<Range> ranges = new ArrayList<>();
      for (StoredFile file : files) {
        for (long start = 0; start < file.size(); start += mostBytes) {
          ranges.add(new Range(file, start, Math.min(file.size(), start + mostBytes)));
        }
      }
      if (files.stream().mapToLong(StoredFile::size).sum() <= UNDIVIDED_BYTES) {
        pieces.add(ranges);
      } else {
        ranges.forEach(range -> pieces.add(List.of(range)));
      }
    }
    return pieces;
  }

  /** Has one file open at a time, and none once its task has ended. */
  private static final class Reading implements Iterator<InternalRow> {
    private final Iterator<Range> ranges;
    private final StructType columns;
    private final Configuration conf;
    private ParquetReader<InternalRow> file;
    private InternalRow ahead;

    Reading(Iterator<Range> ranges, StructType columns, Configuration conf) {
      this.ranges = ranges;
      this.columns = columns;
      this.conf = conf;
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close());
    }

    @Override
    public boolean hasNext() {
      while (ahead == null && (file != null || ranges.hasNext())) {
        if (file == null) {
          file = Uncheck.get(() -> ranges.next().open(columns, conf));
        }
        ahead = Uncheck.get(file::read);
        if (ahead == null) {
          close();
        }
      }
      return ahead != null;
    }

    @Override
    public InternalRow next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      InternalRow row = ahead;
      ahead = null;
      return row;
    }

    private void close() {
      if (file != null) {
        Uncheck.run(file::close);
        file = null;
      }
    }
  }
}
