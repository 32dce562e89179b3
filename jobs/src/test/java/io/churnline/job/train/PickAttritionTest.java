package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.effect.EffectTrainer;
import io.churnline.model.effect.Saves;
import io.churnline.pipeline.columns.Columns;
import io.churnline.testing.TestSpark;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class PickAttritionTest {
  /** Contact does nothing: in each group, 3 of 10 leave. */
  private final Dataset<Row> picks =
      TestSpark.session()
          .range(20_000)
          .selectExpr(
              "id",
              "string(id) entity_id",
              "date'2025-03-01' as_of_date",
              "id >= 4000 " + EffectTrainer.CONTACTED,
              "double(id % 10 < 3) " + Columns.LABEL);

  @Test
  void contactedLeaversWhoOptOutInventNoEffect() {
    Dataset<Row> remaining = picks.where("id < 4000 or id % 10 > 0");

    Saves saves = EffectTrainer.compare(PickAttrition.evenedOut(remaining, picks)).saves();

    assertThat(saves.controlRate()).isCloseTo(saves.contactRate(), within(0.015));
  }

  @Test
  void withNoneLostAllAreKept() {
    assertThat(PickAttrition.evenedOut(picks, picks).count()).isEqualTo(20_000);
  }
}
