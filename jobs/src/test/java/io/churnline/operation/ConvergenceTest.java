package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.Dates;
import io.churnline.run.Plan;
import io.churnline.run.Runner;
import io.churnline.run.Stage;
import io.churnline.testing.LakeRows;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.Store;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ConvergenceTest {
  private static final int DAYS = 6;

  @TempDir Path folder;

  static Stream<Arguments> histories() {
    return Faults.stores(Store.DISK).stream()
        .flatMap(
            store ->
                IntStream.rangeClosed(1, Faults.LONG ? 4 : 1)
                    .mapToObj(seed -> Arguments.of(store, seed)));
  }

  @ParameterizedTest
  @MethodSource("histories")
  void anyHistoryOfDeliveriesAndRunsEndsAsOneCleanLoad(Store store, int seed) {
    Random random = new Random(seed);
    List<Map.Entry<String, String>> deliveries = deliveries(random);
    Shop shop = new Shop(folder, store);
    Shop once = new Shop(folder, Store.DISK);
    for (Map.Entry<String, String> file : deliveries) {
      shop.deliver(file.getKey(), file.getValue());
      once.deliver(file.getKey(), file.getValue());
      if (random.nextInt(3) == 0) {
        String date = day(1 + random.nextInt(DAYS));
        shop.pipeline.run(
            Shop.ALL_JOBS.subList(0, 1 + random.nextInt(3)), date, date, random.nextInt(4) == 0);
      }
    }

    shop.run(1, DAYS);
    once.run(1, DAYS);

    assertThat(once.rows().get("scores " + day(DAYS))).isNotEmpty();
    LakeRows.assertSame(shop.rows(), once.rows());
  }

  /** Each day's file, some first in a wrong version, with stragglers and copies, in any order. */
  private static List<Map.Entry<String, String>> deliveries(Random random) {
    List<Map.Entry<String, String>> files = new ArrayList<>();
    for (int day = 1; day <= DAYS; day++) {
      List<String> records = Shop.records(day).lines().map(line -> line + "\n").toList();
      int cut = records.size() / 2 + random.nextInt(records.size() / 2);
      String onTime = String.join("", records.subList(0, cut));
      files.add(Map.entry(day(day) + ".csv", onTime));
      // The stragglers repeat a few records of the first file.
      files.add(
          Map.entry(
              "late-" + day + ".csv", String.join("", records.subList(cut - 3, records.size()))));
      if (random.nextInt(3) == 0) {
        files.add(Map.entry("0-copy-" + day + ".csv", onTime));
      }
    }
    Collections.shuffle(files, random);
    for (int mistakes = 0; mistakes < 3; mistakes++) {
      int corrected = random.nextInt(files.size());
      files.add(
          random.nextInt(corrected + 1),
          Map.entry(
              files.get(corrected).getKey(),
              Shop.records(1 + random.nextInt(DAYS + 2)) + "stranger," + day(2) + "T01:00:00,5\n"));
    }
    return files;
  }

  @Test
  void aRangeGivesTheTablesOfDailyRunsAndLateDataRebuildsOnlyWhatItTouches() {
    Shop daily = new Shop(folder, Store.DISK).withDays(1, 8);
    for (int day = 9; day <= 12; day++) {
      daily.withDays(day, day).run(day, day);
    }
    Shop range = new Shop(folder, Store.DISK).withDays(1, 12);
    range.run(9, 12);
    Map<String, List<String>> published = range.rows();
    LakeRows.assertSame(published, daily.rows());
    assertThat(plan(range, 9, 12)).containsExactly(day(9) + " to " + day(12) + "  done");
    assertThat(range.run(9, 12)).contains("ingest: nothing new", "score: nothing new");

    range.deliver("late-" + day(11) + ".csv", Shop.id(1) + "," + day(11) + "T05:00:00,9\n");

    assertThat(plan(range, 9, 12))
        .satisfiesExactly(
            line -> assertThat(line).endsWith(day(10) + "  done"),
            line -> assertThat(line).contains("stale", "new or changed input"));
    assertThat(range.run(12, 12)).contains("clean: 1 day built");
    Map<String, List<String>> after = range.rows();
    assertThat(after.get("scores " + day(11))).isEqualTo(published.get("scores " + day(11)));
    assertThat(after.get("features " + day(12))).isNotEqualTo(published.get("features " + day(12)));
    assertThat(plan(range, 11, 12))
        .satisfiesExactly(
            line -> assertThat(line).contains(day(11), "stale"),
            line -> assertThat(line).contains(day(12), "done"));

    range.pipeline.define(range.yaml().replace("{sum: amount}", "{max: amount}"));

    assertThat(plan(range, 12, 12)).singleElement().asString().contains("stale", "has changed");
    assertThatThrownBy(() -> range.pipeline.run(List.of(Stage.SCORE), day(12)))
        .hasMessageContaining("Run 'churnline features' with --date " + day(12));
    range.pipeline.run(List.of(Stage.FEATURES), day(12));
    assertThatThrownBy(() -> range.pipeline.run(List.of(Stage.SCORE), day(12)))
        .hasMessageContaining("Run 'churnline train'");

    Runner.run(
        range.pipeline.context(Dates.of(LocalDate.parse(day(12))), false, new RecordingConsole()),
        List.of(Stage.SCORE),
        true);

    assertThat(plan(range, 12, 12)).singleElement().asString().endsWith("done");
  }

  private static List<String> plan(Shop shop, int from, int to) {
    Dates dates = new Dates(LocalDate.parse(day(from)), LocalDate.parse(day(to)));
    return new Plan(shop.pipeline.context(dates, false, new RecordingConsole()))
        .of(dates.each()).stream().map(Plan.Stretch::describe).toList();
  }
}
