package io.churnline.job.campaign;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.periods.PeriodMeasure;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What a pick was worth on its date. */
public final class PickValues {
  private PickValues() {}

  /** The feature that says so, if the pipeline has one. */
  public static Optional<String> feature(Pipeline pipeline) {
    return ValueAtRisk.isKnown(pipeline)
        ? Optional.of(PeriodMeasure.AMOUNT_IN_FORCE.featureName())
        : Optional.ofNullable(pipeline.report().value());
  }

  /** The id, the date and the value of each row. A missing or negative value counts as 0. */
  public static Optional<Dataset<Row>> of(Dataset<Row> features, Pipeline pipeline) {
    return feature(pipeline)
        .filter(List.of(features.columns())::contains)
        .map(
            name ->
                features.select(col(Columns.ENTITY_ID), col(Columns.AS_OF_DATE), valueIn(name)));
  }

  private static Column valueIn(String feature) {
    Column value = Columns.named(feature).try_cast("double");
    return when(value.between(0, Double.MAX_VALUE), value).otherwise(0.0).as(ValueAtRisk.VALUE);
  }
}
