package io.churnline.clean;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.datediff;
import static org.apache.spark.sql.functions.lag;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.map_entries;
import static org.apache.spark.sql.functions.pmod;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.sort_array;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_date;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.input.SourceColumn;
import io.churnline.input.SourceSchema;
import io.churnline.lake.LakeColumns;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Source;
import io.churnline.support.Columns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;

/** Gives a reason to the typed rows that the filter leaves out, or that repeat an earlier row. */
final class CleanRules {

  private static final String KEY = "_cl_key";
  private static final String BUCKET = "_cl_bucket";
  private static final Column REASON = col(TypedRows.REASON);

  private final Source source;
  private final SourceSchema schema;
  private final int partitions;
  private final int filesPerSlice;

  /**
   * @param filesPerSlice into how many tasks, and so files, one slice is split
   */
  CleanRules(Source source, SourceSchema schema, int partitions, int filesPerSlice) {
    this.source = source;
    this.schema = schema;
    this.partitions = partitions;
    this.filesPerSlice = filesPerSlice;
  }

  /** Returns every row, grouped for writing by slice. */
  Dataset<Row> apply(Dataset<Row> typed, Column filter) {
    Dataset<Row> rows =
        typed
            .withColumn(
                TypedRows.REASON,
                coalesce(REASON, when(filter, lit(null)).otherwise(Stamps.Cleaned.FILTERED)))
            .withColumn(KEY, key())
            .withColumn(BUCKET, pmod(xxhash64(col(KEY)), lit(filesPerSlice)));
    if (source.duplicates().keep()
        || (source.id() == null && source.duplicates().key().isEmpty())) {
      return bySlice(rows).drop(KEY, BUCKET);
    }
    int lookBackDays = source.dated() ? source.duplicates().lookBackDays() : 0;
    if (lookBackDays == 0) {
      Column repeat =
          row_number().over(inOrder(col(LakeColumns.SLICE), col(BUCKET), col(KEY))).gt(1);
      return rejectRepeats(bySlice(rows), repeat).drop(KEY, BUCKET);
    }
    Column day = to_date(col(LakeColumns.CLEAN_TIME));
    Column repeat = datediff(day, lag(day, 1).over(inOrder(col(KEY)))).leq(lookBackDays);
    return bySlice(rejectRepeats(rows, repeat)).drop(KEY, BUCKET);
  }

  /** A hash of a row's values that a column of nulls, added later, does not change. */
  static Column contentHash(SourceSchema schema, int seed) {
    List<Column> parts = new ArrayList<>(List.of(lit(seed), col(LakeColumns.CLEAN_TIME)));
    schema.columns().stream()
        .map(SourceColumn::name)
        .sorted()
        .forEach(
            name -> {
              // The hash passes over nulls, so a value has to bring its column with it.
              parts.add(when(Columns.named(name).isNotNull(), name.hashCode()));
              parts.add(Columns.named(name));
            });
    return xxhash64(parts.toArray(Column[]::new));
  }

  // Two hashes make 128 bits, which no two different events of a day will share.
  private Column key() {
    Column misfits = sort_array(map_entries(col(TypedRows.MISFITS)));
    Column identical =
        struct(contentHash(schema, 1).as("a"), xxhash64(contentHash(schema, 2), misfits).as("b"));
    List<String> declared = source.duplicates().key();
    if (declared.isEmpty() && source.kind() == Source.Kind.TABLE && source.id() != null) {
      declared = List.of(source.id());
    }
    Column key = identical;
    if (!declared.isEmpty()) {
      Column[] values = declared.stream().map(Columns::named).toArray(Column[]::new);
      Column complete =
          Arrays.stream(values).map(Column::isNotNull).reduce(Column::and).orElseThrow();
      key =
          when(complete, struct(xxhash64(values).as("a"), xxhash64(lit(2), struct(values)).as("b")))
              .otherwise(identical);
    }
    // A rejected row must not stand in for a good one, nor may all of them crowd into one task.
    return when(REASON.isNull(), key)
        .otherwise(struct(xxhash64(col(TypedRows.FILE_ID)).as("a"), col(TypedRows.ROW).as("b")));
  }

  private Dataset<Row> bySlice(Dataset<Row> rows) {
    return rows.repartition(partitions, col(LakeColumns.SLICE), col(BUCKET));
  }

  private static WindowSpec inOrder(Column... group) {
    return Window.partitionBy(group)
        .orderBy(LakeColumns.CLEAN_TIME, LakeColumns.CLEAN_FILE, TypedRows.ROW);
  }

  private static Dataset<Row> rejectRepeats(Dataset<Row> rows, Column repeat) {
    return rows.withColumn(
        TypedRows.REASON, coalesce(REASON, when(repeat, Stamps.Cleaned.DUPLICATE)));
  }
}
