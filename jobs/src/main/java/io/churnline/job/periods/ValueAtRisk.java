package io.churnline.job.periods;

import static org.apache.spark.sql.functions.col;

import io.churnline.model.Model;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The columns that {@code scores} gains where periods have an amount. */
public final class ValueAtRisk {
  public static final String VALUE = "value";
  public static final String VALUE_AT_RISK = "value_at_risk";

  private ValueAtRisk() {}

  public static boolean isKnown(Pipeline pipeline) {
    return pipeline.source(pipeline.customerSource()).amount() != null;
  }

  public static Dataset<Row> addTo(Dataset<Row> scores, Dataset<Row> features, Pipeline pipeline) {
    if (!isKnown(pipeline)) {
      return scores;
    }
    Dataset<Row> values =
        features.select(
            col(Columns.ENTITY_ID),
            col(Columns.AS_OF_DATE),
            col(PeriodMeasure.AMOUNT_IN_FORCE.featureName()).as(VALUE));
    return scores
        .join(values, Columns.idAndDate())
        .withColumn(VALUE_AT_RISK, col(Model.PREDICTION).multiply(col(VALUE)));
  }
}
