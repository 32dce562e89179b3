package io.churnline.job.campaign;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.lake.table.LakeColumns;
import io.churnline.testing.StampedLake;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LedgerTest {
  @TempDir Path folder;
  private TestPipeline pipeline;

  @BeforeEach
  void define() {
    pipeline =
        new TestPipeline(folder, StampedLake.YAML + "campaign: {start: 2025-03-10, rest: 5}");
  }

  private Ledger ledger() {
    return new Ledger(pipeline.view());
  }

  private Change<Stamps.Picked> picksOf(int day) {
    Change<Stamps.Picked> change = ledger().table().change("TEST");
    change.dependsOnAllSlices();
    change.stage(new StructType().add(LakeColumns.GROUP, "string"));
    change.put(
        march(day).toString(), new Stamps.Picked("model", 0.2, null, null, null, null, null));
    return change;
  }

  @Test
  void itOpensOnTheStart() {
    assertThat(List.of(march(9), march(10)))
        .filteredOn(ledger()::isOpenOn)
        .containsExactly(march(10));
  }

  @Test
  void onlyDatesAfterTheNewestPicksAreOpen() {
    picksOf(12).commit();

    assertThat(List.of(march(11), march(12), march(13)))
        .filteredOn(ledger()::isOpenOn)
        .containsExactly(march(13));
  }

  @Test
  void aRivalsPicksOfAnotherDateAreAConflict() {
    Change<Stamps.Picked> slower = picksOf(12);
    picksOf(11).commit();

    assertThatThrownBy(slower::commit).isInstanceOf(ConcurrentChangeException.class);
  }
}
