package io.churnline.job.features.label;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_set;
import static org.apache.spark.sql.functions.date_add;
import static org.apache.spark.sql.functions.exists;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.features.plan.Measure;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.spec.ChurnSpec;
import io.churnline.support.Columns;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Labels cohorts by what their customers did next. The only code that looks past an as-of date. */
public final class EventLabels {
  private EventLabels() {}

  /**
   * As of March 1 with a horizon of 14, the label covers March 2 to 15.
   *
   * @param daily gives a source's daily table
   */
  public static Dataset<Row> of(
      Dataset<Row> cohorts,
      Function<String, Dataset<Row>> daily,
      Measure records,
      ChurnSpec churn) {
    Dataset<Row> daysByCustomer =
        records.partials().stream()
            .map(
                partial ->
                    daily
                        .apply(partial.source())
                        .where(col(partial.columnName()).gt(0))
                        .select(Columns.ENTITY_ID, LakeColumns.DAY))
            .reduce(Dataset::union)
            .orElseThrow()
            .groupBy(Columns.ENTITY_ID)
            .agg(collect_set(LakeColumns.DAY).as("days"));
    Column asOfDate = col(Columns.AS_OF_DATE);
    Column happened =
        exists(
            col("days"),
            day ->
                churn.retrospective()
                    ? day.leq(asOfDate)
                    : day.gt(asOfDate).and(day.leq(date_add(asOfDate, churn.horizon()))));
    Column churned = coalesce(happened, lit(false)).equalTo(churn.event() != null);
    return cohorts
        .select(Columns.ENTITY_ID, Columns.AS_OF_DATE)
        .join(daysByCustomer, Columns.ENTITY_ID, "left")
        .select(col(Columns.ENTITY_ID), asOfDate, churned.cast("double").as(Columns.LABEL));
  }
}
