package io.churnline.job.ingest;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.monotonically_increasing_id;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.connector.spi.FileLayout;
import io.churnline.job.ingest.TableRow.Digest;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.SliceWriter;
import io.churnline.lake.table.Staging;
import io.churnline.support.Partitions;
import io.churnline.support.spark.Ranks;
import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.util.SerializableConfiguration;

/** Rows of a database on their way into {@code raw}, with the columns of a {@link TableRow}. */
record TableRows(Dataset<Row> rows) {
  private static final String UNIT = "unit";
  private static final String KEY = "key";
  private static final String TEXT = "text";
  private static final String POSITION = "position";

  /** What a read holds, by unit. */
  static final class Summary implements Serializable {
    /** Rows of forgotten customers count here, as they do in a file's digest. */
    final Map<String, Digest> all = new TreeMap<>();

    final Map<String, Digest> remembered = new TreeMap<>();
    long newest = Long.MIN_VALUE;

    long rows() {
      return all.values().stream().mapToLong(Digest::rows).sum();
    }

    private Summary add(TableRow row) {
      all.merge(row.unit(), row.digest(), Digest::plus);
      if (!row.forgotten()) {
        remembered.merge(row.unit(), row.digest(), Digest::plus);
      }
      newest = row.time() == null ? newest : Math.max(newest, row.time());
      return this;
    }

    private Summary merge(Summary other) {
      other.all.forEach((unit, digest) -> all.merge(unit, digest, Digest::plus));
      other.remembered.forEach((unit, digest) -> remembered.merge(unit, digest, Digest::plus));
      newest = Math.max(newest, other.newest);
      return this;
    }
  }

  static TableRows fetched(Dataset<Row> table, FileLayout layout, TableUnits units) {
    return described(
        table.withColumn(POSITION, monotonically_increasing_id()),
        rows -> IteratorUtils.transformedIterator(rows, units.ofFetched(layout)::apply));
  }

  /**
   * @param raw some slices of {@code raw}
   * @param stamps theirs, by id
   */
  static JavaRDD<TableRow> stored(
      Dataset<Row> raw, Map<String, Stamps.RawFile> stamps, TableUnits units) {
    MapPartitionsFunction<Row, Row> describe =
        rows -> {
          Map<String, Function<RawRow, Row>> readers = new HashMap<>();
          return IteratorUtils.transformedIterator(
              rows,
              row ->
                  readers
                      .computeIfAbsent(row.getString(0), id -> units.ofStored(stamps.get(id)))
                      .apply(RawRow.of(row)));
        };
    return described(raw, describe)
        .rows
        .javaRDD()
        .map(TableRow::of)
        .filter(row -> !row.forgotten());
  }

  private static TableRows described(Dataset<Row> rows, MapPartitionsFunction<Row, Row> describe) {
    return new TableRows(
        rows.mapPartitions(describe, Encoders.row(TableRow.DESCRIBED))
            .select(col("*"), xxhash64(col(TEXT)).as("a"), xxhash64(lit(1), col(TEXT)).as("b")));
  }

  JavaRDD<TableRow> withoutText() {
    return rows.withColumn(TEXT, lit(null).cast("string")).javaRDD().map(TableRow::of);
  }

  static Summary summary(JavaRDD<TableRow> rows) {
    return rows.aggregate(new Summary(), Summary::add, Summary::merge);
  }

  boolean repeatsAKey() {
    return !rows.where(col(KEY).isNotNull()).groupBy(KEY).count().where("count > 1").isEmpty();
  }

  TableRows newestOfEachKey() {
    WindowSpec versions =
        Window.partitionBy(KEY).orderBy(col("changed").desc(), col(POSITION).desc());
    return new TableRows(
        rows.withColumn("version", row_number().over(versions))
            .where(col("version").equalTo(1).or(col(KEY).isNull()))
            .drop("version"));
  }

  /** The slices of {@code raw} that have a key of these units' rows. Reads no record's text. */
  Set<String> slicesWithKeysOf(Set<String> units, Dataset<Row> raw) {
    Dataset<Row> keys =
        rows.where(col(UNIT).isInCollection(units)).select(col(KEY).as(LakeColumns.LINE));
    return new HashSet<>(
        raw.join(keys, new String[] {LakeColumns.LINE}, "left_semi")
            .select(LakeColumns.FILE_ID)
            .distinct()
            .as(Encoders.STRING())
            .collectAsList());
  }

  TableRows with(JavaRDD<TableRow> others) {
    return new TableRows(
        rows.union(
            rows.sparkSession().createDataFrame(others.map(TableRow::asRow), rows.schema())));
  }

  /**
   * @param ids the units to write, with the id of each
   */
  List<SliceWriter.Written> write(
      Map<String, String> ids,
      Ranks.Size size,
      Staging raw,
      Broadcast<SerializableConfiguration> conf) {
    Dataset<Row> due =
        rows.where(col(UNIT).isInCollection(ids.keySet()))
            .select(UNIT, "line", TEXT, "forgotten", "order", POSITION, "a");
    Column[] order = {col(UNIT), col("order"), col(POSITION), col("a")};
    // A task that has a whole unit counts for itself. A window would hold its rows in the heap.
    boolean counts = size.longest() <= Partitions.ROWS_EACH;
    Dataset<Row> sorted =
        counts
            ? due.repartition(Partitions.forRows(rows.sparkSession(), size.rows()), col(UNIT))
                .sortWithinPartitions(order)
            : Ranks.within(UNIT, due, POSITION, size, order[1], order[2], order[3]);
    return sorted
        .javaRDD()
        .mapPartitions(
            part -> List.of(write(part, ids, counts, raw, conf.value().value())).iterator())
        .collect();
  }

  private static SliceWriter.Written write(
      Iterator<Row> rows,
      Map<String, String> ids,
      boolean counts,
      Staging raw,
      Configuration conf) {
    try (SliceWriter out = new SliceWriter(raw, conf)) {
      String id = null;
      long number = 0;
      while (rows.hasNext()) {
        Row row = rows.next();
        String unit = row.getString(0);
        if (!ids.get(unit).equals(id)) {
          out.finish(id);
          id = ids.get(unit);
          number = 0;
        }
        number = counts ? number + 1 : row.getLong(5);
        if (!row.getBoolean(3)) {
          long line = row.isNullAt(1) ? number : row.getLong(1);
          out.write(id, new Object[] {id, unit, line, number, row.getString(2)});
        }
      }
      return out.written();
    }
  }
}
