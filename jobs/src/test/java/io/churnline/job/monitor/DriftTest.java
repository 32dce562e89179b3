package io.churnline.job.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.simulate.Simulation;
import io.churnline.job.LakeView;
import io.churnline.job.Stage;
import io.churnline.lake.Lake;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.status.Status;
import io.churnline.run.status.StatusText;
import io.churnline.support.Json;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
@Tag("long")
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

  @TempDir static Path prepared;
  private static TestPipeline steady;
  private static String saidWhenSteady;
  private static TestPipeline shifted;
  private static String saidWhenShifted;

  @BeforeAll
  static void runWithoutAndWithAShift() throws IOException {
    steady = new TestPipeline(prepared.resolve("steady"), YAML);
    new Simulation(Simulation.Kind.MUSIC, steady.path("in"), 500, FIRST, 5).runThrough(LAST);
    saidWhenSteady = steady.run(TestPipeline.ALL, TRAINED.toString(), LAST.toString(), false);

    // From this day on, listeners dislike the songs that they would have liked.
    shifted = steady.copyTo(prepared.resolve("shifted"));
    for (LocalDate day : new Dates(SHIFT, LAST).each()) {
      String file = "in/" + day + "-events.json";
      shifted.write(file, Files.readString(shifted.path(file)).replace("Thumbs Up", "Thumbs Down"));
    }
    saidWhenShifted = shifted.run(TestPipeline.ALL, SHIFT.toString(), LAST.toString(), false);
  }

  @Test
  void isSilentWithoutAShift() {
    assertThat(saidWhenSteady).doesNotContain("drifted");
  }

  @Test
  void everyScoredDateIsCheckedForDrift() {
    assertThat(monitoring(steady, LAST).drifts().keySet())
        .containsExactlyElementsOf(new Dates(TRAINED, LAST).each());
  }

  @Test
  void everyMatureDateHasItsOutcome() {
    assertThat(monitoring(steady, LAST).outcomes().keySet())
        .containsExactlyElementsOf(new Dates(TRAINED, LAST.minusDays(7)).each());
  }

  @Test
  void anEarlierDayKnowsNoLaterOutcome() {
    assertThat(monitoring(steady, SHIFT).outcomes().lastKey()).isEqualTo(SHIFT.minusDays(7));
  }

  @Test
  void theRunWarnsOfAShiftedFeatureWithinAWeek() {
    assertThat(saidWhenShifted)
        .containsPattern("warning: As of .* drifted .*'page_thumbs_up_7d' \\(lower");
  }

  @Test
  void theDatesBeforeAShiftKeepTheirFigures() {
    assertThat(monitoring(shifted, LAST).drifts().headMap(SHIFT))
        .isEqualTo(monitoring(steady, LAST).drifts().headMap(SHIFT));
  }

  @Test
  void onlyTheShiftedFeaturesAreNamed() {
    Monitoring after = monitoring(shifted, LAST);

    assertThat(after.alarms().driftedFeatures(after.drifts().get(LAST)))
        .isNotEmpty()
        .allMatch(shift -> shift.name().contains("thumbs"));
  }

  @Test
  void theReportNamesTheShiftedFeature() {
    assertThat(shifted.lake().reports().read(LAST).orElseThrow())
        .contains("Events with Thumbs Up in the last 7 days&#39; (lower");
  }

  @Test
  void statusShowsTheOutcomeTheShiftAndTheReport() {
    assertThat(StatusText.of(status(), shifted.pipeline()))
        .contains(
            "scores of " + LAST.minusDays(7) + ": AUC 0.",
            "'page_thumbs_up_7d' (lower",
            LAST + ".html");
  }

  @Test
  void statusAsJsonHasTheFeaturesIndex() throws IOException {
    JsonNode json = Json.MAPPER.readTree(Json.write(status()));

    assertThat(json.at("/monitoring/drift/features/page_thumbs_up_7d").asDouble())
        .isGreaterThan(0.25);
  }

  @Test
  void aWarningAloneTrainsNothing() {
    assertThat(shifted.lake().registry().history().trainings()).hasSize(1);
  }

  @Test
  void withRetrainAfterTheFirstWarningBringsATrainingForward(@TempDir Path folder) {
    Monitoring after = monitoring(shifted, LAST);
    LocalDate firstWarning =
        after.drifts().keySet().stream()
            .filter(day -> !after.alarms().of(day, after.drifts().get(day)).isEmpty())
            .findFirst()
            .orElseThrow();
    TestPipeline pipeline = shifted.copyTo(folder);
    pipeline.define(YAML + "monitor: {retrain_after: 7}\n");

    String said = pipeline.run(List.of(Stage.TRAIN), SHIFT.toString(), LAST.toString(), false);

    assertThat(said).contains("train: brought forward. As of " + firstWarning);
    assertThat(pipeline.lake().registry().history().trainings())
        .extracting(RegistryEntry::asOfDate)
        .containsExactly(TRAINED, firstWarning);
  }

  private static Status status() {
    return Status.of(shifted.withoutSpark(Dates.of(LAST), false), false);
  }

  private static Monitoring monitoring(TestPipeline pipeline, LocalDate today) {
    Lake lake = pipeline.lake();
    return Monitoring.asOf(today, new LakeView(pipeline.pipeline(), lake));
  }
}
