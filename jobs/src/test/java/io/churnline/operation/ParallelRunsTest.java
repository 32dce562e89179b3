package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.AtomicFiles;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Storage;
import io.churnline.testing.LakeRows;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.Store;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class ParallelRunsTest {
  private static final int RACES = 200;

  @TempDir Path folder;

  static List<Store> stores() {
    return Faults.stores(Store.S3);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("stores")
  void fourProcessesOnAnEmptyLakeEndAsOneInOrder(Store store) throws Exception {
    Shop inOrder = new Shop(folder, Store.DISK).withDays(1, 14);
    inOrder.run(11, 14);
    Map<String, List<String>> expected = inOrder.rows();
    Shop shop = new Shop(folder, store).withDays(1, 14);

    try (ProductProcess a = shop.start("run", "--from", day(11), "--to", day(12));
        ProductProcess b = shop.start("run", "--from", day(12), "--to", day(14));
        ProductProcess c = shop.start("run", "--date", day(14));
        ProductProcess d = shop.start("run", "--date", day(12))) {
      while (Stream.of(a, b, c, d).anyMatch(ProductProcess::isRunning)) {
        Snapshot<Stamps.Scored> seen = shop.pipeline.lake().scores().snapshot();
        seen.stamps()
            .keySet()
            .forEach(
                date ->
                    assertThat(seen.rows(date)).isEqualTo(expected.get("scores " + date).size()));
        Thread.sleep(1000);
      }
      for (ProductProcess process : List.of(a, b, c, d)) {
        process.expectExit(0);
      }
    }

    Map<String, List<String>> actual = shop.rows();
    // Which dates are trained on depends on who comes first, and with it the predictions.
    Stream.of(actual, expected)
        .forEach(rows -> rows.keySet().removeIf(slice -> slice.startsWith("scores")));
    LakeRows.assertSame(actual, expected);
    for (int day = 11; day <= 14; day++) {
      String date = day(day);
      assertThat(shop.pipeline.rows(ExportedTable.SCORES, date, date))
          .allSatisfy(
              score ->
                  assertThat(score.get("model_id").toString().substring(0, 10))
                      .isLessThanOrEqualTo(date))
          .map(score -> score.get("entity_id"))
          .containsExactlyInAnyOrderElementsOf(
              inOrder.pipeline.column(ExportedTable.SCORES, date, "rank").keySet());
    }
  }

  @ParameterizedTest
  @EnumSource
  void exactlyOneWriterWinsEachRace(Store store) throws Exception {
    String root = store.newFolder(folder);
    Map<String, String> winners = new TreeMap<>();
    try (ProductProcess a = racer(store, root, "a");
        ProductProcess b = racer(store, root, "b")) {
      for (ProductProcess racer : List.of(a, b)) {
        for (String line :
            racer.expectExit(0).lines().filter(text -> text.startsWith("won ")).toList()) {
          assertThat(winners.put(line.split(" ", -1)[1], line.split(" ", -1)[2])).as(line).isNull();
        }
      }
    }

    assertThat(winners).hasSize(RACES).containsValues("a", "b");
    for (Map.Entry<String, String> race : winners.entrySet()) {
      assertThat(
              Storage.read(
                  new org.apache.hadoop.fs.Path(root, race.getKey()), Storage.configuration()))
          .asString(StandardCharsets.UTF_8)
          .isEqualTo(race.getValue());
    }
  }

  private ProductProcess racer(Store store, String root, String name) throws IOException {
    return new ProductProcess(folder, store.environment(), Racer.class, List.of(root, name));
  }

  /** Tries to create each commit file at the same moment as its rival. */
  static final class Racer {
    private Racer() {}

    public static void main(String[] arguments) throws IOException {
      Configuration conf = Storage.configuration();
      String name = arguments[1];
      for (int race = 0; race < RACES; race++) {
        Files.createFile(Path.of(name + race));
        while (!Files.exists(Path.of((name.equals("a") ? "b" : "a") + race))) {
          Thread.onSpinWait();
        }
        if (AtomicFiles.create(
            new org.apache.hadoop.fs.Path(arguments[0], race + ".json"),
            name.getBytes(StandardCharsets.UTF_8),
            conf)) {
          System.out.println("won " + race + ".json " + name);
        }
      }
    }
  }
}
