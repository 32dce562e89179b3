package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Table;
import io.churnline.run.upkeep.Maintenance;
import io.churnline.testing.LakeRows;
import io.churnline.testing.LakeSearch;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.Store;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
@Tag("long")
class UpkeepTest {
  private static final String LEAVER = Shop.id(119);

  @TempDir Path folder;

  static List<Store> stores() {
    return Faults.stores(Store.DISK);
  }

  @ParameterizedTest
  @MethodSource("stores")
  void aForgottenCustomerIsInNoFileAndStaysOut(Store store) throws Exception {
    Shop shop = new Shop(folder, store).withDays(1, 16);
    String repeated = LEAVER + "," + day(8) + "T01:00:00,5\n";
    shop.deliver(
        "odd.csv",
        repeated
            + repeated
            + LEAVER
            + ",never,5\n"
            + LEAVER
            + ","
            + day(8)
            + "T02:00:00,5,6,7\n"
            + Shop.records(17));
    shop.run(15, 16);
    // Leaves old versions of files behind.
    shop.pipeline.run(Shop.ALL_JOBS, day(16), day(16), true);
    shop.pipeline.lake().reports().write(Shop.FIRST_DAY, "<main><td>" + LEAVER + "</td></main>");
    Map<String, List<String>> before = shop.rows();
    assertThat(holding(shop, LEAVER))
        .containsOnly(
            "raw",
            "clean",
            "rejects",
            "daily",
            "carryover",
            "features",
            "labels",
            "scores",
            "reports");

    try (ProductProcess forget = shop.start("forget", "--id", LEAVER)) {
      assertThat(forget.expectExit(0)).contains("Erased", "1 stored report", "your source files");
    }

    assertThat(holding(shop, LEAVER)).isEmpty();
    Map<String, List<String>> after = shop.rows();
    before.forEach(
        (slice, rows) ->
            assertThat(after.get(slice).stream().map(UpkeepTest::withoutRank))
                .as(slice)
                .containsExactlyElementsOf(
                    rows.stream()
                        .filter(row -> !row.contains(LEAVER))
                        .map(UpkeepTest::withoutRank)
                        .toList()));
    List<Map<String, Object>> list = shop.pipeline.rows(ExportedTable.SCORES);
    assertThat(list.get(list.size() - 1)).containsEntry("rank", (long) list.size());
    assertThat(shop.run(15, 16)).contains("clean: nothing new", "17 rejects (17 no customer id)");

    shop.pipeline.run(Shop.ALL_JOBS, day(15), day(16), true);

    assertThat(holding(shop, LEAVER)).isEmpty();
  }

  @Test
  void maintainJoinsFilesAndDeletesOldOnesWithoutChangingARow() {
    Shop shop = new Shop(folder, Store.DISK).withDays(1, 3);
    shop.pipeline.run(TestPipeline.TO_FEATURES, day(3));
    Table<Stamps.Built> features = shop.pipeline.lake().features();
    Change<Stamps.Built> scatter = features.snapshot().change("TEST");
    scatter.write(features.snapshot().read(shop.pipeline.spark(), List.of(day(3))).repartition(3));
    scatter.rewrite(day(3));
    scatter.commit();
    Map<String, List<String>> before = shop.rows();
    RecordingConsole console = new RecordingConsole();
    Maintenance maintenance = new Maintenance(shop.pipeline.lake(), console, shop.pipeline::spark);

    maintenance.run(Instant.now().minus(Duration.ofDays(1)));

    assertThat(console.text()).contains("deleted 0 unused files");
    assertThat(features.snapshot().fileSizes(day(3))).hasSize(1);

    maintenance.run(Instant.now().plusSeconds(1));

    assertThat(
            shop.files("features").stream()
                .filter(file -> file.getPath().toString().contains("_part=" + day(3))))
        .hasSize(1);
    LakeRows.assertSame(shop.rows(), before);
    assertThat(shop.pipeline.run(TestPipeline.TO_FEATURES, day(3)))
        .contains("features: nothing new");
  }

  private static String withoutRank(String row) {
    return row.replaceFirst("rank=\\d+", "");
  }

  private static Set<String> holding(Shop shop, String text) {
    return LakeSearch.foldersHolding(shop.pipeline.lake(), text);
  }
}
