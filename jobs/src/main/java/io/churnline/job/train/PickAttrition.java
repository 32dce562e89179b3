package io.churnline.job.train;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.pmod;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.model.effect.Comparison;
import io.churnline.model.effect.EffectTrainer;
import io.churnline.pipeline.columns.Columns;
import java.util.function.ToLongFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A pick that has left the cohort has no features to learn an effect from. If a third of the
 * contacted leavers have opted out, a third of the controls who left must go too, or a contact that
 * does nothing would seem to keep them.
 */
final class PickAttrition {
  private static final int DRAWS = 10_000;

  private PickAttrition() {}

  /**
   * @param remaining the picks that have features, with their label and group
   * @param all the picks that have a label
   */
  static Dataset<Row> evenedOut(Dataset<Row> remaining, Dataset<Row> all) {
    Comparison now = EffectTrainer.compare(remaining);
    Comparison before = EffectTrainer.compare(all);
    if (now.equals(before)) {
      return remaining;
    }
    Column kept =
        when(col(Columns.LABEL).gt(0), shareToKeep(now, before, Comparison.Arm::churned))
            .otherwise(shareToKeep(now, before, arm -> arm.customers() - arm.churned()));
    Column draw =
        pmod(
            xxhash64(col(Columns.ENTITY_ID), col(Columns.AS_OF_DATE), lit("attrition")),
            lit(DRAWS));
    return remaining.where(draw.lt(kept.multiply(DRAWS)));
  }

  /** Of the picks with one outcome. It is above 1 for the group that has lost more of them. */
  private static Column shareToKeep(
      Comparison now, Comparison before, ToLongFunction<Comparison.Arm> outcome) {
    double contact =
        share(outcome.applyAsLong(now.contact()), outcome.applyAsLong(before.contact()));
    double control =
        share(outcome.applyAsLong(now.control()), outcome.applyAsLong(before.control()));
    return when(col(EffectTrainer.CONTACTED), control / contact).otherwise(contact / control);
  }

  private static double share(long part, long whole) {
    return whole == 0 ? 1 : (double) part / whole;
  }
}
