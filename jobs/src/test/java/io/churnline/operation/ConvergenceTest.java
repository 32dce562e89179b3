package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.Stage;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Plan;
import io.churnline.run.Runner;
import io.churnline.run.upkeep.Erasure;
import io.churnline.support.Console;
import io.churnline.testing.LakeRows;
import io.churnline.testing.LakeSearch;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.Store;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class ConvergenceTest {
  private static final int DAYS = Deliveries.DAYS;

  @TempDir Path folder;

  static Stream<Arguments> histories() {
    return Faults.stores(Store.DISK).stream()
        .flatMap(
            store ->
                IntStream.rangeClosed(1, Faults.LONG ? 6 : 1)
                    .mapToObj(seed -> Arguments.of(store, seed)));
  }

  @ParameterizedTest
  @MethodSource("histories")
  void anyHistoryOfDeliveriesAndRunsEndsAsOneCleanLoad(Store store, int seed) {
    Random random = new Random(seed);
    List<Deliveries.Delivery> deliveries = Deliveries.drawn(random);
    Shop shop = withTier(new Shop(folder, store));
    Shop once = withTier(new Shop(folder, Store.DISK));
    List<String> leaving = List.of(Shop.id(119), Shop.id(116));
    int firstForget = 1 + random.nextInt(deliveries.size() - 2);
    int secondForget = firstForget + 1 + random.nextInt(deliveries.size() - firstForget - 1);
    for (int i = 0; i < deliveries.size(); i++) {
      deliveries.get(i).to(shop);
      deliveries.get(i).to(once);
      if (i == 0 || random.nextInt(3) == 0) {
        String date = day(1 + random.nextInt(DAYS));
        shop.pipeline.run(
            Shop.ALL_JOBS.subList(0, i == 0 ? 3 : 1 + random.nextInt(3)),
            date,
            date,
            random.nextInt(4) == 0);
      }
      if (i == firstForget) {
        int steps = 1 + random.nextInt(4);
        assertThatThrownBy(() -> forget(shop, leaving.get(0), steps))
            .isInstanceOf(CancellationException.class);
      } else if (i == secondForget) {
        forget(shop, leaving.get(1), Integer.MAX_VALUE);
        forget(shop, leaving.get(0), Integer.MAX_VALUE);
      }
    }
    shop.run(1, DAYS);
    once.pipeline.run(List.of(Stage.INGEST), day(DAYS));
    leaving.forEach(id -> forget(once, id, Integer.MAX_VALUE));
    String said = once.run(1, DAYS);

    assertThat(once.rows().get("scores " + day(DAYS))).as(said).isNotEmpty();
    LakeRows.assertSame(shop.rows(), once.rows());
    leaving.forEach(id -> assertGone(shop, id));
  }

  // Six days are too few for a model to beat chance, unless it knows that higher ids come more
  // often.
  private static Shop withTier(Shop shop) {
    String more = "aggregates: {tier: {last: tier}, habit: {last: 'floor(substr(user, 5) / 10)'}, ";
    shop.pipeline.define(
        shop.yaml()
            .replace("aggregates: {", more)
            .replace("every: 3", "every: 1")
            .replace("xgboost", "logistic_regression"));
    return shop;
  }

  /** Stops, as if killed, once it has begun so many steps. */
  private static void forget(Shop shop, String id, int steps) {
    Console console =
        new Console() {
          private int begun;

          @Override
          public void say(String text) {}

          @Override
          public void warn(String text) {}

          @Override
          public void progress(String step) {
            if (++begun > steps) {
              throw new CancellationException();
            }
          }
        };
    new Erasure(
            shop.pipeline.pipeline(),
            shop.pipeline.lake(),
            console,
            shop.pipeline::spark,
            List.of(id))
        .run();
    assertGone(shop, id);
  }

  private static void assertGone(Shop shop, String id) {
    assertThat(LakeSearch.filesHolding(shop.pipeline.lake(), id)).isEmpty();
    assertThat(LakeSearch.filesHolding(shop.pipeline.lake(), Deliveries.cardholder(id))).isEmpty();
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

    // A training that is due first rebuilds the examples that late data has made stale.
    range.deliver("late-" + day(2) + ".csv", Shop.id(1) + "," + day(2) + "T05:00:00,9\n");
    range.pipeline.run(TestPipeline.TO_FEATURES, day(12));
    assertThat(range.pipeline.run(List.of(Stage.TRAIN), day(12)))
        .containsSubsequence("features: built 1 as-of date", "train: ");

    range.pipeline.define(range.yaml().replace("{sum: amount}", "{max: amount}"));

    assertThat(plan(range, 12, 12)).singleElement().asString().contains("stale", "has changed");
    assertThatThrownBy(() -> range.pipeline.run(List.of(Stage.SCORE), day(12)))
        .hasMessageContaining("Run 'churnline features' with --date " + day(12));
    range.pipeline.run(List.of(Stage.FEATURES), day(12));
    assertThatThrownBy(() -> range.pipeline.run(List.of(Stage.SCORE), day(12)))
        .hasMessageContaining("Run 'churnline train'");

    Runner.catchUp(
        range.pipeline.context(Dates.of(LocalDate.parse(day(12))), false, new RecordingConsole()),
        List.of(Stage.SCORE));

    assertThat(plan(range, 12, 12)).singleElement().asString().endsWith("done");
  }

  private static List<String> plan(Shop shop, int from, int to) {
    Dates dates = new Dates(LocalDate.parse(day(from)), LocalDate.parse(day(to)));
    return new Plan(shop.pipeline.context(dates, false, new RecordingConsole()))
        .ofLists(dates.each()).stream().map(Plan.Stretch::describe).toList();
  }
}
