package io.churnline.job.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.simulate.Simulation;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.status.Status;
import io.churnline.run.status.StatusText;
import io.churnline.support.Json;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DriftTest {
  private static final LocalDate FIRST = LocalDate.of(2025, 1, 1);
  private static final LocalDate TRAINED = LocalDate.of(2025, 1, 25);
  private static final LocalDate SHIFT = LocalDate.of(2025, 2, 3);
  private static final LocalDate LAST = SHIFT.plusDays(6);
  private static final String YAML =
      """
      sources: {events: {path: in, id: userId, time: ts}}
      churn: {event: "page = 'Cancellation Confirmation'", horizon: 7}
      cohort: {active_within: 28}
      train: {every: 60}
      """;

  @Test
  void namesAShiftedFeatureWithinAWeekAndIsSilentWithoutAShift(@TempDir Path folder)
      throws IOException {
    new Simulation(Simulation.Kind.MUSIC, folder.resolve("in"), 500, FIRST, 5).runThrough(LAST);
    TestPipeline pipeline = new TestPipeline(folder, YAML);

    String steady = pipeline.run(TestPipeline.ALL, TRAINED.toString(), LAST.toString(), false);

    assertThat(steady).doesNotContain("drifted");
    Monitoring monitoring = monitoring(pipeline, LAST);
    assertThat(monitoring.drifts().keySet())
        .containsExactlyElementsOf(new Dates(TRAINED, LAST).each());
    assertThat(monitoring.outcomes().keySet())
        .containsExactlyElementsOf(new Dates(TRAINED, LAST.minusDays(7)).each());
    assertThat(monitoring(pipeline, SHIFT).outcomes().lastKey())
        .as("what was known on an earlier day")
        .isEqualTo(SHIFT.minusDays(7));

    // From this day on, listeners dislike the songs that they would have liked.
    for (LocalDate day : new Dates(SHIFT, LAST).each()) {
      String file = "in/" + day + "-events.json";
      pipeline.write(
          file, Files.readString(pipeline.path(file)).replace("Thumbs Up", "Thumbs Down"));
    }
    String shifted = pipeline.run(TestPipeline.ALL, SHIFT.toString(), LAST.toString(), false);

    assertThat(shifted).containsPattern("warning: As of .* drifted .*'page_thumbs_up_7d' \\(lower");
    Monitoring after = monitoring(pipeline, LAST);
    assertThat(after.drifts().headMap(SHIFT)).isEqualTo(monitoring.drifts().headMap(SHIFT));
    assertThat(after.alarms().driftedFeatures(after.drifts().get(LAST)))
        .allMatch(shift -> shift.name().contains("thumbs"));
    assertThat(pipeline.lake().reports().read(LAST).orElseThrow())
        .contains("page_thumbs_up_7d&#39; (lower");
    assertThat(pipeline.lake().registry().history().trainings()).hasSize(1);
    Status status =
        Status.of(pipeline.context(Dates.of(LAST), false, new RecordingConsole()), false);
    assertThat(StatusText.of(status, pipeline.pipeline()))
        .contains(
            "scores of " + LAST.minusDays(7) + ": AUC 0.",
            "'page_thumbs_up_7d' (lower",
            LAST + ".html");
    assertThat(
            Json.MAPPER
                .readTree(Json.write(status))
                .at("/monitoring/drift/features/page_thumbs_up_7d")
                .asDouble())
        .isGreaterThan(0.25);

    pipeline.define(YAML + "monitor: {retrain_after: 7}\n");
    String retrained = pipeline.run(List.of(Stage.TRAIN), SHIFT.toString(), LAST.toString(), false);

    LocalDate firstWarning =
        after.drifts().keySet().stream()
            .filter(day -> !after.alarms().of(day, after.drifts().get(day)).isEmpty())
            .findFirst()
            .orElseThrow();
    assertThat(retrained).contains("train: brought forward. As of " + firstWarning);
    assertThat(pipeline.lake().registry().history().trainings())
        .extracting(RegistryEntry::asOfDate)
        .containsExactly(TRAINED, firstWarning);
  }

  private static Monitoring monitoring(TestPipeline pipeline, LocalDate today) {
    JobContext job = pipeline.context(Dates.of(today), false, new RecordingConsole());
    return Monitoring.asOf(
        today, job.lake(), job.pipeline(), new CleanSnapshot(job.lake(), job.pipeline()));
  }
}
