package io.churnline.job.clean;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_compact;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.datediff;
import static org.apache.spark.sql.functions.first;
import static org.apache.spark.sql.functions.lag;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.size;
import static org.apache.spark.sql.functions.to_date;
import static org.apache.spark.sql.functions.when;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.RejectReason;
import io.churnline.job.quality.Checks;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The records that the source's filter leaves out, those that repeat a declared key, and those that
 * break a check. Finding them takes SQL and a pass of its own, which a source with no such setting
 * is spared.
 */
final class SqlRejects implements Serializable {
  private static final String FILE_ID = "_cl_file_id";
  private static final String RANK = "_cl_rank";
  private static final String ROW = "_cl_row";
  private static final String KEY = "_cl_key";
  private static final String CONTENT = "_cl_content";
  private static final String PASSES = "_cl_passes";
  private static final String REPEATS = "_cl_repeats";
  private static final String CONFLICTS = "_cl_conflicts";
  private static final String OUTDATED = "_cl_outdated";
  private static final String BROKEN = "_cl_broken";

  private final MarkedRows reasons = new MarkedRows();
  private final MarkedRows brokenChecks = new MarkedRows();

  /**
   * @param replaced the records that are out already, and so stand in for no other
   */
  static SqlRejects of(
      SparkSession spark,
      Snapshot<Stamps.RawFile> raw,
      RawSource source,
      SourceSchema schema,
      ErasedIds forgotten,
      ReplacedRows replaced) {
    boolean keyed = !source.source().duplicates().key().isEmpty();
    boolean versioned = source.role().versionKey().isPresent();
    Map<String, QualitySpec.Check> checks = source.pipeline().rejectingChecks(source.name());
    if (source.source().filter() == null && !keyed && !versioned && checks.isEmpty()) {
      return new SqlRejects();
    }
    Dataset<Row> empty = spark.createDataFrame(List.<Row>of(), CleanSchema.columns(schema));
    Column filter = CleanJob.filter(source.pipeline(), source.name(), empty);
    Set<String> needed = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    needed.addAll(LakeColumns.ADDED_BY_CLEAN);
    Stream.concat(
            Stream.ofNullable(source.source().filter()),
            checks.values().stream().flatMap(check -> check.expressions().stream()))
        .forEach(
            sql -> {
              needed.add(sql); // It may be the bare name of a column.
              needed.addAll(UserSql.namesIn(sql));
            });
    Dataset<Row> records = raw.read(spark, source.files().keySet());
    Dataset<Row> rows =
        usable(records, source, schema, needed, forgotten, replaced)
            .withColumn(PASSES, coalesce(filter, lit(false)));
    Column reason =
        when(not(col(PASSES)), RejectReason.FILTERED.text)
            .when(col(REPEATS).and(col(CONFLICTS)), ReplacedRows.Cause.CONFLICTING.reason)
            .when(col(REPEATS), RejectReason.DUPLICATE.text);
    return withRepeats(rows, source.source(), keyed, versioned)
        .withColumn(BROKEN, broken(checks, empty))
        .where(reason.isNotNull().or(size(col(BROKEN)).gt(0)))
        .select(col(FILE_ID), col(ROW), reason, col(BROKEN))
        .javaRDD()
        .aggregate(new SqlRejects(), SqlRejects::add, SqlRejects::merge);
  }

  /** Null if there is none against it, but for the checks. */
  String against(RawRow record) {
    return reasons.markOf(record);
  }

  List<String> checksBrokenBy(RawRow record) {
    return brokenChecks.marksOf(record);
  }

  private static Dataset<Row> withRepeats(
      Dataset<Row> rows, SourceSpec source, boolean keyed, boolean versioned) {
    Column isRepeat = lit(false);
    Column conflicts = lit(false);
    if (versioned) {
      // The last row of a key in an export stands. One that differs from it in the same file is a
      // fault.
      WindowSpec lastFirst =
          Window.partitionBy(col(PASSES), col(KEY), col(LakeColumns.SLICE))
              .orderBy(col(RANK).desc(), col(ROW).desc());
      isRepeat = row_number().over(lastFirst).gt(1);
      conflicts =
          lag(col(FILE_ID), 1)
              .over(lastFirst)
              .equalTo(col(FILE_ID))
              .and(lag(col(CONTENT), 1).over(lastFirst).notEqual(col(CONTENT)));
    } else if (keyed) {
      // A later file that has other values for the same key and time has corrected them.
      WindowSpec newestFile =
          Window.partitionBy(PASSES, KEY, LakeColumns.SLICE, LakeColumns.CLEAN_TIME)
              .orderBy(col(RANK).desc(), col(ROW));
      rows = rows.withColumn(OUTDATED, first(CONTENT).over(newestFile).notEqual(col(CONTENT)));
      isRepeat = repeat(source);
    }
    return rows.withColumn(REPEATS, coalesce(isRepeat, lit(false)))
        .withColumn(CONFLICTS, coalesce(conflicts, lit(false)));
  }

  /** The names of the checks that a row breaks. */
  private static Column broken(Map<String, QualitySpec.Check> checks, Dataset<Row> columns) {
    Column[] group = {col(LakeColumns.SLICE), col(PASSES), col(REPEATS)};
    Column[] order = {col(LakeColumns.CLEAN_FILE), col(ROW)};
    return array_compact(
            array(
                checks.entrySet().stream()
                    .map(
                        check ->
                            when(
                                Checks.isBroken(
                                    check.getKey(), check.getValue(), columns, group, order),
                                check.getKey()))
                    .toArray(Column[]::new)))
        .cast("array<string>");
  }

  /** The needed columns of the clean table, and each row's place and key. */
  private static Dataset<Row> usable(
      Dataset<Row> raw,
      RawSource source,
      SourceSchema schema,
      Set<String> needed,
      ErasedIds forgotten,
      ReplacedRows replaced) {
    Map<String, Integer> ranks = source.ranks();
    StructField[] all = CleanSchema.columns(schema).fields();
    int[] kept =
        IntStream.range(0, all.length).filter(i -> needed.contains(all[i].name())).toArray();
    JavaRDD<Row> rows =
        raw.javaRDD()
            .mapPartitions(
                records -> {
                  RawRecordParser parser = new RawRecordParser(source, schema);
                  RowHashes hashes = new RowHashes(schema, source);
                  return Streams.of(records)
                      .map(record -> parser.of(RawRow.of(record)))
                      .filter(row -> row.reason() == null && !forgotten.includes(row.entityId()))
                      .filter(row -> replaced.against(row.raw()) == null)
                      .map(row -> narrow(row, kept, hashes, ranks.get(row.raw().fileId())))
                      .iterator();
                });
    return raw.sparkSession()
        .createDataFrame(
            rows,
            new StructType(Arrays.stream(kept).mapToObj(i -> all[i]).toArray(StructField[]::new))
                .add(FILE_ID, DataTypes.StringType)
                .add(RANK, DataTypes.IntegerType)
                .add(ROW, DataTypes.LongType)
                .add(KEY, "struct<a: long, b: long>")
                .add(CONTENT, DataTypes.LongType));
  }

  private static Row narrow(CleanRow row, int[] kept, RowHashes hashes, int rank) {
    long[] content = hashes.content(row);
    long[] key = hashes.identity(row, content);
    Object[] cells = row.cells();
    return RowFactory.create(
        Stream.concat(
                Arrays.stream(kept).mapToObj(i -> cells[i]),
                Stream.of(
                    row.raw().fileId(),
                    rank,
                    row.raw().row(),
                    RowFactory.create(key[0], key[1]),
                    hashes.own(row)[0]))
            .toArray());
  }

  // A row that is filtered out must not stand in for one that is not.
  private static Column repeat(SourceSpec source) {
    int lookBackDays = source.dated() ? source.duplicates().lookBackDays() : 0;
    if (lookBackDays == 0) {
      return row_number().over(inOrder(col(PASSES), col(KEY), col(LakeColumns.SLICE))).gt(1);
    }
    Column day = to_date(col(LakeColumns.CLEAN_TIME));
    return datediff(day, lag(day, 1).over(inOrder(col(PASSES), col(KEY)))).leq(lookBackDays);
  }

  private static WindowSpec inOrder(Column... group) {
    return Window.partitionBy(group)
        .orderBy(LakeColumns.CLEAN_TIME, OUTDATED, LakeColumns.CLEAN_FILE, ROW);
  }

  private SqlRejects add(Row row) {
    String file = row.getString(0);
    if (row.isNullAt(2)) {
      row.<String>getList(3).forEach(check -> brokenChecks.add(file, row.getLong(1), check));
    } else {
      reasons.add(file, row.getLong(1), row.getString(2));
    }
    return this;
  }

  private SqlRejects merge(SqlRejects other) {
    reasons.addAll(other.reasons);
    brokenChecks.addAll(other.brokenChecks);
    return this;
  }
}
