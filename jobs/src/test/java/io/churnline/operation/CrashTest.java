package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.testing.LakeRows;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.Relay;
import io.churnline.testing.Store;
import io.churnline.testing.TestS3;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
@Tag("long")
class CrashTest {
  private static final int KILLED = 137;
  private static final String[] DATES = {"--from", day(12), "--to", day(13)};

  @TempDir static Path folder;
  private static Map<String, List<String>> undisturbed;

  @BeforeAll
  static void runUndisturbed() {
    Shop shop = new Shop(folder, Store.DISK).withDays(1, 13);
    shop.run(12, 13);
    undisturbed = shop.rows();
    assertThat(undisturbed.get("scores " + day(13))).hasSizeGreaterThan(100);
  }

  static List<Store> stores() {
    return Faults.stores(Store.DISK);
  }

  @ParameterizedTest
  @MethodSource("stores")
  void aRerunAfterKillingEachJobGivesTheTablesOfAnUndisturbedRun(Store store) throws Exception {
    Shop shop = new Shop(folder, store).withDays(1, 13);
    for (Stage stage : Shop.ALL_JOBS) {
      for (String moment : moments(stage)) {
        int before = shop.files(moment).size();
        try (ProductProcess job = shop.start(stage.command(), DATES)) {
          job.await(() -> shop.files(moment).size() > before);
          job.kill();
          job.expectExit(KILLED);
        }
        LakeRows.assertPartOf(shop.rows(), undisturbed);
      }
      shop.pipeline.run(List.of(stage), day(12), day(13), false);
    }

    LakeRows.assertSame(shop.rows(), undisturbed);
  }

  /** The job is killed as soon as a new file appears below one of these. */
  private static List<String> moments(Stage stage) {
    List<String> all =
        switch (stage) {
          case INGEST -> List.of("raw");
          case CLEAN -> List.of("rejects", "clean", "rejects/log/_delta_log");
          case FEATURES -> List.of("daily", "features", "labels");
          case TRAIN -> List.of("models");
          default -> List.of("scores");
        };
    return Faults.LONG ? all : all.subList(0, 1);
  }

  static List<String> outages() {
    return Faults.LONG ? List.of("raw", "features", "models") : List.of("clean");
  }

  @ParameterizedTest
  @MethodSource("outages")
  void aRerunAfterS3WentAwayGivesTheTablesOfAnUndisturbedRun(String during) throws Exception {
    Shop shop = new Shop(folder, Store.S3).withDays(1, 13);
    try (Relay relay = new Relay(TestS3.server().port());
        ProductProcess run = shop.start(TestS3.environment(relay.port()), "run", DATES)) {
      run.await(() -> !shop.files(during).isEmpty());
      relay.cut();
      assertThat(run.expectExit(1))
          .contains("S3 stopped answering")
          .doesNotContain(TestS3.server().secretKey());
    }
    LakeRows.assertPartOf(shop.rows(), undisturbed);

    shop.run(12, 13);

    LakeRows.assertSame(shop.rows(), undisturbed);
  }
}
