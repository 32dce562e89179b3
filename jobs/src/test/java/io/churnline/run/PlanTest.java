package io.churnline.run;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.churnline.job.JobContext;
import io.churnline.pipeline.time.Dates;
import io.churnline.testing.StampedLake;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanTest {
  @TempDir Path folder;

  private StampedLake twelveDays(String settings) {
    return new StampedLake(folder, settings).days(12, 5);
  }

  private StampedLake published(String settings) {
    return twelveDays(settings).trained(10).scored(10).scored(11).scored(12);
  }

  private static List<Plan.Stretch> plan(JobContext context) {
    return new Plan(context).ofLists(context.dates().each());
  }

  private static Plan.Stretch stretch(int from, int to, Plan.State state, String why) {
    return new Plan.Stretch(march(from), march(to), state, why);
  }

  @Test
  void datesWaitForInputThenForHistoryThenForATraining() {
    assertThat(plan(twelveDays("").context(-1, 12)))
        .containsExactly(
            stretch(-1, 0, Plan.State.BLOCKED, "there is no input on or before this date"),
            stretch(1, 3, Plan.State.BLOCKED, "not enough history yet for a model"),
            stretch(4, 12, Plan.State.TO_DO, "not trained and scored yet"));
  }

  @Test
  void aDateWithAModelIsToDoUntilItIsScored() {
    assertThat(plan(twelveDays("").trained(10).scored(10).context(10, 12)))
        .containsExactly(
            stretch(10, 10, Plan.State.DONE, ""),
            stretch(11, 12, Plan.State.TO_DO, "not scored yet"));
  }

  @Test
  void aTrainingThatFoundNothingBlocksItsDate() {
    assertThat(plan(twelveDays("").foundNothingToLearn(12).context(12, 12)))
        .containsExactly(
            stretch(12, 12, Plan.State.BLOCKED, "there is no model; 'churnline models' says why"));
  }

  @Test
  void datesThatAreNotNeighboursAreNotJoined() {
    Plan plan = new Plan(published("").context(10, 12));

    assertThat(plan.ofLists(List.of(march(10), march(12))))
        .containsExactly(
            stretch(10, 10, Plan.State.DONE, ""), stretch(12, 12, Plan.State.DONE, ""));
  }

  @Test
  void anUnreadFileMakesItsDayAndTheLaterOnesStale() {
    StampedLake lake = published("");
    lake.pipeline.write("in/2025-03-11.csv", "user,at\na,2025-03-11T10:00:00\n");

    assertThat(plan(lake.context(10, 12)))
        .containsExactly(
            stretch(10, 10, Plan.State.DONE, ""),
            stretch(11, 12, Plan.State.STALE, "there is new or changed input to read"));
  }

  @Test
  void aCorrectedDayMakesItselfAndTheLaterOnesStale() {
    assertThat(plan(published("").day(11, 6, Map.of()).context(10, 12)))
        .containsExactly(
            stretch(10, 10, Plan.State.DONE, ""),
            stretch(
                11,
                12,
                Plan.State.STALE,
                "its input or its cohort has changed since it was scored"));
  }

  @Test
  void changedSettingsAreNamedBeforeUnreadInput() {
    StampedLake lake = published("");
    lake.pipeline.write("in/2025-03-11.csv", "user,at\na,2025-03-11T10:00:00\n");
    lake.pipeline.define(StampedLake.YAML.replace("horizon: 3", "horizon: 4"));

    assertThat(plan(lake.context(10, 12)))
        .containsExactly(
            stretch(
                10, 12, Plan.State.STALE, "a cleaning rule, a feature or the label has changed"));
  }

  @Test
  void aFailedGateBlocksItsDayAndTheLaterOnes() {
    assertThat(plan(published("").spoiled(11).context(10, 12)))
        .extracting(Plan.Stretch::to, Plan.Stretch::state)
        .containsExactly(tuple(march(10), Plan.State.DONE), tuple(march(12), Plan.State.BLOCKED));
  }

  @Test
  void forceMakesFinishedDatesStale() {
    JobContext forced = published("").pipeline.withoutSpark(new Dates(march(10), march(12)), true);

    assertThat(plan(forced)).containsExactly(stretch(10, 12, Plan.State.STALE, "forced"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      train: {every: 3}           | 0.01 | DONE  | ''
      train: {every: 2}           | 0.01 | STALE | a training is due
      monitor: {drift: 0.25}      | 0.9  | DONE  | ''
      monitor: {retrain_after: 2} | 0.01 | DONE  | ''
      monitor: {retrain_after: 3} | 0.9  | DONE  | ''
      monitor: {retrain_after: 2} | 0.9  | STALE | a training is due
      """)
  void theCadenceOrAWarningOfMonitoringMakesATrainingDue(
      String settings, double psi, Plan.State state, String why) {
    StampedLake lake = twelveDays(settings).trained(10).scored(12).monitored(12, psi);

    assertThat(plan(lake.context(12, 12))).containsExactly(stretch(12, 12, state, why));
  }
}
