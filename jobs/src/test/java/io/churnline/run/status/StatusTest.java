package io.churnline.run.status;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.job.quality.GateResult;
import io.churnline.run.Plan;
import io.churnline.support.Json;
import io.churnline.testing.StampedLake;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusTest {
  @TempDir Path folder;

  private StampedLake scoredUpToTheEleventh() {
    return new StampedLake(folder, "").days(12, 5).trained(10).scored(10).scored(11);
  }

  private static Status of(StampedLake lake) {
    return Status.of(lake.context(20, 20), false);
  }

  @Test
  void aFeedIsCountedUpToItsLastDayWithRows() {
    StampedLake lake = new StampedLake(folder, "").days(3, 5).day(4, 0, Map.of());

    assertThat(of(lake).sources()).containsExactly(new Status.Feed("log", 1, 0, 15, 0, march(3)));
  }

  @Test
  void aLakeWithoutScoresOrAModelSaysSo() {
    StampedLake lake = new StampedLake(folder, "").days(3, 5);

    assertThat(StatusText.of(of(lake), lake.pipeline.pipeline()))
        .contains("Scores    none\n", "Model     none is live\n");
  }

  @Test
  void theDatesRunFromTheFirstScoresToTheLastData() {
    assertThat(of(scoredUpToTheEleventh()).dates())
        .extracting(Plan.Stretch::from, Plan.Stretch::to, Plan.Stretch::state)
        .containsExactly(
            tuple(march(10), march(11), Plan.State.DONE),
            tuple(march(12), march(12), Plan.State.TO_DO));
  }

  @Test
  void aDateThatIsAskedForShowsItsOwnScores() {
    assertThat(Status.of(scoredUpToTheEleventh().context(10, 10), true).scores().date())
        .isEqualTo(march(10));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      5 | ''                         | up to date
      6 | ''                         | stale: its input or its cohort has changed since it was scored
      5 | publish: [{path: list.csv}] | stale: not published to
      """)
  void yesterdaysListIsUpToDateOnlyIfNothingIsLeftToDo(
      long rowsNow, String settings, String words) {
    StampedLake lake = new StampedLake(folder, settings).days(11, 5).trained(10).scored(11);
    lake.days(11, rowsNow);
    ObjectNode json = Json.MAPPER.valueToTree(of(lake));
    ((ObjectNode) json.get("scores")).put("days_behind", 0);
    Status status = Json.read(json.toString(), Status.class);

    assertThat(StatusText.of(status, lake.pipeline.pipeline()))
        .contains("by " + lake.modelId() + "; " + words);
  }

  @Test
  void anOldFailureIsStillShown() {
    assertThat(of(new StampedLake(folder, "").days(12, 5).spoiled(2)).gates())
        .extracting(GateResult::subject, GateResult::verdict)
        .containsExactly(tuple("2025-03-02", GateResult.Verdict.FAILED));
  }

  @Test
  void theJsonHasTheNewestScoresTheLiveModelAndStatesInWords() {
    StampedLake lake = scoredUpToTheEleventh();

    JsonNode json = Json.read(Json.write(of(lake)), JsonNode.class);

    assertThat(
            Stream.of("/scores/date", "/scores/rows", "/live_model/id", "/dates/1/state")
                .map(key -> json.at(key).asText()))
        .containsExactly("2025-03-11", "7", lake.modelId(), "to do");
  }
}
