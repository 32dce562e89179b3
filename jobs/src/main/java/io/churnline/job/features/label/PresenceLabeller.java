package io.churnline.job.features.label;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_set;
import static org.apache.spark.sql.functions.date_add;
import static org.apache.spark.sql.functions.exists;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.features.plan.CohortRule;
import io.churnline.job.features.plan.Declarations;
import io.churnline.job.features.plan.Labeller;
import io.churnline.job.features.plan.Measure;
import io.churnline.job.features.plan.Operation;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.target.Target;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Churn is having the target's event in the label's window or, with no event, having no record. */
record PresenceLabeller(Target target) implements Labeller {
  @Override
  public Measure records(Declarations declared) {
    return target.sql().map(declared::counted).orElseGet(() -> declared.activity(Operation.COUNT));
  }

  @Override
  public List<CohortRule> cohort(Declarations declared, Measure records) {
    boolean endsMembership = target.sql().isPresent() && target.timing().predicts();
    return declared.activeCohort(endsMembership ? Optional.of(records) : Optional.empty());
  }

  @Override
  public Dataset<Row> label(
      Dataset<Row> cohorts, Function<String, Dataset<Row>> daily, Measure records) {

    Dataset<Row> daysByCustomer =
        records.partials().stream()
            .map(partial -> daily.apply(partial.source()).where(col(partial.columnName()).gt(0)))
            .map(days -> days.select(Columns.ENTITY_ID, LakeColumns.DAY))
            .reduce(Dataset::union)
            .orElseThrow()
            .groupBy(Columns.ENTITY_ID)
            .agg(collect_set(LakeColumns.DAY).as("days"));
    Column asOfDate = col(Columns.AS_OF_DATE);
    Column happened =
        exists(
            col("days"),
            day ->
                target.timing().predicts()
                    ? day.gt(asOfDate).and(day.leq(date_add(asOfDate, target.window().days())))
                    : day.leq(asOfDate));
    Column churned = coalesce(happened, lit(false)).equalTo(target.sql().isPresent());
    return cohorts
        .select(Columns.ENTITY_ID, Columns.AS_OF_DATE)
        .join(daysByCustomer, Columns.ENTITY_ID, "left")
        .select(col(Columns.ENTITY_ID), asOfDate, churned.cast("double").as(Columns.LABEL));
  }
}
