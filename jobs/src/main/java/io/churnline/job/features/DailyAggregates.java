package io.churnline.job.features;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.features.plan.PartialAggregate;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.table.LakeColumns;
import io.churnline.support.Columns;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Reduces clean records to one row per customer and active day. */
final class DailyAggregates {
  private DailyAggregates() {}

  static Dataset<Row> of(Dataset<Row> clean, List<PartialAggregate> partials) {
    Column slice = col(LakeColumns.SLICE);
    Column day =
        when(slice.equalTo(CleanSlices.UNDATED), lit(CleanSnapshot.ALWAYS))
            .otherwise(slice.cast("date"));
    List<Column> columns =
        partials.stream().map(partial -> partial.perDay().as(partial.columnName())).toList();
    return clean
        .groupBy(col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID), day.as(LakeColumns.DAY))
        .agg(columns.get(0), columns.subList(1, columns.size()).toArray(Column[]::new));
  }
}
