package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Plan;
import io.churnline.run.Runner;
import io.churnline.run.status.Status;
import io.churnline.support.DataException;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.Store;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class GatesTest {
  @TempDir Path folder;

  @Test
  void aFailedGateGivesItsMeasurementAndLeavesPublishedScores() {
    Shop shop = new Shop(folder, Store.DISK).withDays(1, 9);
    String checked =
        shop.yaml()
            + """
        quality:
          volume: {min: 0.5}
          checks:
            amount_is_sane: {range: amount, min: 0, max: 100}
            has_amount: {not_null: amount, action: warn}
            once_an_hour: {unique: [user, at], action: warn}
            no_staff: {sql: "user not like 'staff%'", action: warn}
        """;
    shop.pipeline.define(checked);
    assertThat(shop.run(9, 9)).doesNotContain("warning: quality");
    List<Map<String, Object>> published = shop.pipeline.rows(ExportedTable.SCORES);

    shop.deliver(
        day(9) + ".csv",
        "staff1,DT01:00:00,-4\nstaff1,DT01:00:00,\nstaff1,DT01:00:00,5\n".replace("D", day(9)));

    RecordingConsole console = new RecordingConsole();
    JobContext context = shop.pipeline.context(Dates.of(LocalDate.parse(day(9))), false, console);
    assertThatThrownBy(() -> Runner.run(context, Shop.ALL_JOBS))
        .isInstanceOf(DataException.class)
        .hasMessageContaining("amount_is_sane of log, " + day(9) + ": 1 of 3 rows");
    assertThat(console.text())
        .contains(
            "quality: volume", "quality: has_amount", "quality: once_an_hour", "quality: no_staff");
    assertThat(shop.pipeline.rows(ExportedTable.SCORES)).isEqualTo(published);
    assertThatThrownBy(() -> shop.pipeline.run(List.of(Stage.SCORE), day(9)))
        .isInstanceOf(DataException.class);
    Status status = Status.of(context, true);
    assertThat(status.dates())
        .singleElement()
        .extracting(Plan.Stretch::state)
        .isEqualTo(Plan.State.BLOCKED);
    assertThat(status.runs().get(0).outcome()).isEqualTo("failed a quality gate");
    assertThat(status.lineage().inputs().get("log"))
        .hasSize(9)
        .allSatisfy(input -> assertThat(input.version()).isNotNull());

    shop.pipeline.define(checked + "  accept: [" + day(9) + "]\n");

    assertThat(shop.pipeline.run(TestPipeline.TO_FEATURES, day(9))).contains("features: built");
  }

  @Test
  void byDefaultADayOfUnreadableRecordsFailsUntilItsFileIsCorrected() {
    Shop shop = new Shop(folder, Store.DISK).withDays(1, 3);
    shop.deliver(day(4) + ".csv", Shop.records(4).replace("2025-03-04T", "soon "));

    assertThatThrownBy(() -> shop.pipeline.run(TestPipeline.TO_CLEAN, day(4)))
        .isInstanceOf(DataException.class)
        .hasMessageContaining("unreadable of log");
    assertThat(shop.pipeline.run(TestPipeline.TO_CLEAN, day(3))).contains("nothing new");
    assertThat(shop.withDays(4, 4).pipeline.run(TestPipeline.TO_CLEAN, day(4)))
        .contains("1 day built");
  }
}
