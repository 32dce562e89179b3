package io.churnline.job.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.lake.MonitoringStamp.Direction;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.card.Distribution;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.spec.MonitorSpec;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;

class AlarmsTest {
  private static final Alarms ALARMS = new Alarms(MonitorSpec.DEFAULT, true);
  private static final Distribution HALVES =
      new Distribution(List.of(1.0), null, List.of(0.5, 0.5), 0);

  private static Shift shift(boolean judged, long... counts) {
    return PopulationStability.measure(
        "x", HALVES, 1_000_000, counts, judged ? PopulationStability.chanceWith(1) : null);
  }

  @Test
  void theIndexIsTheTextbookOne() {
    Shift shift = shift(true, 20_000, 80_000, 0);

    assertThat(shift.psi()).isCloseTo(-0.3 * Math.log(0.4) + 0.3 * Math.log(1.6), within(1e-3));
    assertThat(shift.direction()).isEqualTo(Direction.HIGHER);
    assertThat(ALARMS.drifted(shift)).isTrue();
    assertThat(new Alarms(new MonitorSpec(0.5, null, null), true).drifted(shift)).isFalse();
  }

  @Test
  void neitherChanceNorTheCalendarWarns() {
    assertThat(ALARMS.drifted(shift(true, 2, 8, 0))).isFalse();
    assertThat(ALARMS.drifted(shift(false, 20_000, 80_000, 0))).isFalse();
  }

  @Test
  void aColumnThatGoesEmptyIsSaidToBeMissing() {
    Shift shift = shift(true, 0, 0, 1000);

    assertThat(shift.psi()).isFinite();
    assertThat(shift.direction()).isEqualTo(Direction.MORE_MISSING);
    assertThat(ALARMS.drifted(shift)).isTrue();
  }

  @Test
  void aDeclineWarnsOnlyWhenItIsLargeAndSure() {
    assertThat(ALARMS.of(LocalDate.of(2025, 3, 1), outcome(ranking(700, 300))))
        .map(Alarm::sentence)
        .contains(
            "The scores of 2025-03-01 did worse than validation promised: AUC 0.700 against 0.800.");
    assertThat(ALARMS.declined(outcome(ranking(7, 3)))).as("few customers").isFalse();
    assertThat(ALARMS.declined(outcome(ranking(78_000, 22_000)))).as("inside the limit").isFalse();
  }

  private static Outcome outcome(Metrics realised) {
    return new Outcome(realised, ranking(80_000, 20_000), 0.5, List.of(), null);
  }

  /** Its AUC is right / (right + wrong). */
  private static Metrics ranking(long right, long wrong) {
    return ChurnMetrics.of(
        new ScoreCounts(
            List.of(
                new ScoreCounts.Step(0.9, right, wrong), new ScoreCounts.Step(0.1, wrong, right))),
        null);
  }
}
