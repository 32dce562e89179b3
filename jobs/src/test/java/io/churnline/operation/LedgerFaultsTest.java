package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.testing.LakeRows;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.Store;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
@EnabledIfSystemProperty(named = "churnline.faults", matches = "true")
class LedgerFaultsTest {
  private static final int KILLED = 137;
  private static final int REST = 3;

  private final Map<String, List<String>> committed = new TreeMap<>();
  private Shop shop;

  /** Fails if the picks that a list has shown are not as they were then. */
  private void look() {
    Set<String> listed = shop.pipeline.lake().scores().snapshot().stamps().keySet();
    Map<String, List<String>> now =
        LakeRows.of(shop.pipeline.spark(), List.of(shop.pipeline.lake().contacts()));
    LakeRows.assertPartOf(committed, now);
    listed.stream()
        .map(date -> "contacts " + date)
        .filter(now::containsKey)
        .forEach(slice -> committed.put(slice, now.get(slice)));
  }

  private void killOnceThereIs(String below) throws Exception {
    try (ProductProcess job = shop.start("score", "--date", day(11))) {
      job.await(() -> !shop.files(below).isEmpty());
      job.kill();
      job.expectExit(KILLED);
    }
    look();
  }

  @Test
  void killsAndParallelRunsPickNoOneTwiceAndChangeNoPick(@TempDir Path folder) throws Exception {
    shop =
        new Shop(folder, Store.DISK)
            .with("campaign: {start: 2025-03-11, rest: " + REST + "}")
            .withDays(1, 16);
    shop.pipeline.run(
        List.copyOf(EnumSet.range(Stage.INGEST, Stage.TRAIN)), day(11), day(16), false);

    killOnceThereIs("contacts");
    killOnceThereIs("contacts/_delta_log/00000000000000000000.json");
    Map<String, List<String>> killed =
        LakeRows.of(shop.pipeline.spark(), List.of(shop.pipeline.lake().contacts()));
    assertThat(killed).hasSize(1);
    committed.putAll(killed);
    shop.pipeline.run(List.of(Stage.SCORE), day(11));
    look();
    try (ProductProcess a = shop.start("run", "--from", day(11), "--to", day(13));
        ProductProcess b = shop.start("run", "--from", day(12), "--to", day(16));
        ProductProcess c = shop.start("run", "--date", day(13));
        ProductProcess d = shop.start("run", "--date", day(14))) {
      long version = 0;
      while (Stream.of(a, b, c, d).anyMatch(ProductProcess::isRunning)) {
        if (shop.pipeline.lake().contacts().snapshot().version() > version) {
          version++;
          look();
        }
        Thread.sleep(500);
      }
      for (ProductProcess process : List.of(a, b, c, d)) {
        process.expectExit(0);
      }
    }
    shop.pipeline.run(List.of(Stage.SCORE), day(11), day(16), true);
    look();

    assertThat(committed).containsKeys("contacts " + day(11), "contacts " + day(16));
    List<Map<String, Object>> picks = shop.pipeline.rows(ExportedTable.CONTACTS, day(11), day(16));
    Map<Object, LocalDate> last = new HashMap<>();
    for (Map<String, Object> pick : picks) {
      LocalDate date = (LocalDate) pick.get("as_of_date");
      assertThat(last.getOrDefault(pick.get("entity_id"), LocalDate.MIN))
          .isBeforeOrEqualTo(date.minusDays(REST));
      last.put(pick.get("entity_id"), date);
    }
    assertThat(picks).as("some are picked again after their rest").hasSizeGreaterThan(last.size());
  }
}
