package io.churnline.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.simulate.Simulation;
import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.operation.Shop;
import io.churnline.pipeline.target.Target;
import io.churnline.testing.Targets;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TinyLake;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class NoFutureTest {
  private static final LocalDate FIRST = LocalDate.of(2025, 1, 1);
  private static final String DAY = "2025-01-26";
  private static final String YAML =
      """
      sources: {events: {path: in, id: userId, time: ts}}
      churn: {event: "page = 'Cancellation Confirmation'", horizon: 7}
      """;

  private static TestPipeline simulated(Path folder, LocalDate lastDay) throws IOException {
    new Simulation(Simulation.Kind.MUSIC, folder.resolve("in"), 600, FIRST, 3).runThrough(lastDay);
    return new TestPipeline(folder, YAML);
  }

  /** A churn event has the larger test below, and periods have one with init. */
  static Stream<Class<?>> otherTargets() {
    return Targets.ofEventLogs().filter(kind -> !kind.equals(Target.EventChurn.class));
  }

  @ParameterizedTest
  @MethodSource("otherTargets")
  void noTargetLetsLaterEventsChangeAFeatureOrAScore(Class<?> kind, @TempDir Path folder) {
    String day = "2025-03-12";
    String yaml =
        """
        sources: {log: {path: in, id: user, time: at}}
        features: {windows: [3, all], aggregates: {visits: {count: "*"}, silent: {days_since: "*"}}}
        train: {folds: 2, models: [{family: xgboost, grid: {trees: 5}}]}
        """
            + Targets.SETTINGS.get(kind);
    TestPipeline onTheDay = TinyLake.withDays(new TestPipeline(folder.resolve("known"), yaml), 12);
    onTheDay.run(Shop.ALL_JOBS, day);
    List<Map<String, Object>> features = onTheDay.rows(ExportedTable.FEATURES, day, day);
    List<Map<String, Object>> scores = onTheDay.rows(ExportedTable.SCORES, day, day);
    assertThat(scores).hasSizeGreaterThan(80).hasSameSizeAs(features);
    onTheDay.run(List.of(Stage.REPORT), day);
    assertThat(onTheDay.lake().reports().read(LocalDate.parse(day)).orElseThrow())
        .contains(Targets.of(kind).title());

    // At midnight, every third customer and some new ones have the event that counts as churn.
    TestPipeline backfilled =
        TinyLake.withDays(new TestPipeline(folder.resolve("hindsight"), yaml), 16);
    backfilled.write(
        "in/0-future.csv",
        IntStream.range(0, 50)
            .mapToObj(i -> Shop.id(3 * i) + ",2025-03-13T00:00:00,49\n")
            .collect(Collectors.joining("", Shop.HEADER, "")));
    backfilled.run(Shop.ALL_JOBS, "2025-03-16");
    backfilled.run(Shop.ALL_JOBS, day);

    assertThat(backfilled.rows(ExportedTable.FEATURES, day, day)).isEqualTo(features);
    assertThat(backfilled.rows(ExportedTable.SCORES, day, day)).isEqualTo(scores);
  }

  @Test
  void addingOrChangingLaterEventsChangesNoFeatureAndNoScore(
      @TempDir Path known, @TempDir Path hindsight) throws IOException {
    TestPipeline onTheDay = simulated(known, LocalDate.parse(DAY));
    onTheDay.run(TestPipeline.ALL, DAY);
    List<Map<String, Object>> features = onTheDay.rows(ExportedTable.FEATURES, DAY, DAY);
    List<Map<String, Object>> scores = onTheDay.rows(ExportedTable.SCORES, DAY, DAY);
    assertThat(scores).hasSizeGreaterThan(250).hasSameSizeAs(features);

    // A future with new kinds of event, a new column, a new customer, and everyone cancelling. Its
    // file sorts first, and a later date is run first, so its model exists already.
    TestPipeline backfilled = simulated(hindsight, LocalDate.parse(DAY).plusDays(9));
    long midnight =
        LocalDate.parse(DAY).plusDays(1).atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli();
    StringBuilder future = new StringBuilder();
    for (int user = 1; user < 900; user++) {
      for (String page :
          List.of("Podcast", user % 2 == 0 ? "Cancellation Confirmation" : "Radio")) {
        future.append(
            "{\"userId\":%d,\"ts\":%d,\"page\":\"%s\",\"level\":\"vip\",\"length\":\"long\",\"tip\":%d}\n"
                .formatted(user, midnight, page, user));
      }
    }
    backfilled.write("in/0-future.json", future.toString());
    // Not scored, since the files after that one lack its new column.
    backfilled.run(List.of(Stage.INGEST, Stage.CLEAN, Stage.FEATURES, Stage.TRAIN), "2025-02-04");
    backfilled.run(TestPipeline.ALL, DAY);

    assertThat(backfilled.rows(ExportedTable.FEATURES).get(0))
        .containsKeys("page_podcast_7d", "tip_last");
    assertThat(backfilled.rows(ExportedTable.FEATURES, DAY, DAY)).isEqualTo(features);
    assertThat(backfilled.rows(ExportedTable.SCORES, DAY, DAY)).isEqualTo(scores);
  }
}
