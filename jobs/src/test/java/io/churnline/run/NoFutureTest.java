package io.churnline.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.simulate.Simulation;
import io.churnline.job.publish.ExportedTable;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NoFutureTest {
  private static final LocalDate FIRST = LocalDate.of(2025, 1, 1);
  private static final String DAY = "2025-01-26";
  private static final String YAML =
      """
      sources: {events: {path: in, id: userId, time: ts}}
      churn: {event: "page = 'Cancellation Confirmation'", horizon: 7}
      """;

  private static TestPipeline simulated(Path folder, LocalDate lastDay) throws IOException {
    new Simulation(Simulation.Kind.MUSIC, folder.resolve("in"), 300, FIRST, 3).runThrough(lastDay);
    return new TestPipeline(folder, YAML);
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
    // Forced, since the files after that one lack its new column.
    backfilled.run(TestPipeline.ALL, "2025-02-04", "2025-02-04", true);
    backfilled.run(TestPipeline.ALL, DAY);

    assertThat(backfilled.rows(ExportedTable.FEATURES).get(0))
        .containsKeys("page_podcast_7d", "tip_last");
    assertThat(backfilled.rows(ExportedTable.FEATURES, DAY, DAY)).isEqualTo(features);
    assertThat(backfilled.rows(ExportedTable.SCORES, DAY, DAY)).isEqualTo(scores);
  }
}
