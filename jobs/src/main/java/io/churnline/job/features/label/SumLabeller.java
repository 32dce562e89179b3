package io.churnline.job.features.label;

import static org.apache.spark.sql.functions.aggregate;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_list;
import static org.apache.spark.sql.functions.datediff;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.map;
import static org.apache.spark.sql.functions.sort_array;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.try_element_at;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.features.plan.Declarations;
import io.churnline.job.features.plan.Labeller;
import io.churnline.job.features.plan.Measure;
import io.churnline.job.features.plan.PartialAggregate;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.target.Target;
import java.time.LocalDate;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The label is a sum over the customer's records in the window, and 0 for someone with none. */
record SumLabeller(Target.FutureSpend target) implements Labeller {
  @Override
  public Measure records(Declarations declared) {
    return declared.summed(target.sum());
  }

  @Override
  public Dataset<Row> label(
      Dataset<Row> cohorts, Function<String, Dataset<Row>> daily, Measure records) {
    PartialAggregate sum = records.partials().get(0);
    // In order of their days, because a floating-point sum depends on its order.
    Dataset<Row> daysByCustomer =
        daily
            .apply(sum.source())
            .groupBy(Columns.ENTITY_ID)
            .agg(
                sort_array(
                        collect_list(
                            struct(col(LakeColumns.DAY), col(sum.columnName()).as("amount"))))
                    .as("days"));
    Column asOfDate = col(Columns.AS_OF_DATE);
    Column total =
        aggregate(
            col("days"),
            lit(0.0),
            (soFar, day) ->
                when(
                        datediff(day.getField(LakeColumns.DAY), asOfDate)
                            .between(1, target.window().days()),
                        soFar.plus(day.getField("amount")))
                    .otherwise(soFar));
    return cohorts
        .select(Columns.ENTITY_ID, Columns.AS_OF_DATE)
        .join(daysByCustomer, Columns.ENTITY_ID, "left")
        .select(col(Columns.ENTITY_ID), asOfDate, coalesce(total, lit(0.0)).as(Columns.LABEL));
  }

  @Override
  public Dataset<Row> madeWhole(Dataset<Row> labels, Map<LocalDate, Double> recorded) {
    Column[] shares =
        recorded.entrySet().stream()
            .filter(date -> date.getValue() < 1)
            .flatMap(date -> Stream.of(lit(date.getKey()), lit(date.getValue())))
            .toArray(Column[]::new);
    if (shares.length == 0) {
      return labels;
    }
    Column share = try_element_at(map(shares), col(Columns.AS_OF_DATE));
    return labels.withColumn(Columns.LABEL, col(Columns.LABEL).divide(coalesce(share, lit(1.0))));
  }
}
