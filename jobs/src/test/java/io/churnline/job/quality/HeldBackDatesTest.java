package io.churnline.job.quality;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.pipeline.time.Dates;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.StampedLake;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@link Gates} and {@link GateDecision} make of a failure on March 10. */
class HeldBackDatesTest {
  @TempDir Path folder;

  private StampedLake spoiled(String settings) {
    return new StampedLake(folder, settings).days(20, 40).spoiled(10);
  }

  private static List<LocalDate> datesWhere(Predicate<LocalDate> holds) {
    return new Dates(march(1), march(20)).each().stream().filter(holds).toList();
  }

  @Test
  void aBadDayHoldsBackAWeek() {
    Gates gates = spoiled("").gates();

    assertThat(datesWhere(date -> !gates.holdingBack(date).isEmpty()))
        .isEqualTo(new Dates(march(10), march(16)).each());
  }

  @Test
  void anAcceptedDayHoldsNothingBack() {
    assertThat(spoiled("quality: {accept: [2025-03-10]}").gates().holdingBack(march(10))).isEmpty();
  }

  @Test
  void lostRecordsAlsoSpoilTheLabelsThatLookAtTheirDay() {
    assertThat(datesWhere(spoiled("").gates().trustedOn(march(20)).negate()))
        .isEqualTo(new Dates(march(7), march(16)).each());
  }

  @Test
  void badValuesSpoilNoLabel() {
    Gates gates =
        new StampedLake(folder, "quality: {checks: {own: {not_null: amount}}}")
            .days(20, 40)
            .checked(10, "own", 1)
            .gates();

    assertThat(datesWhere(gates.trustedOn(march(20)).negate()))
        .isEqualTo(new Dates(march(10), march(16)).each());
  }

  @Test
  void aLaterFailureIsNotKnownYet() {
    assertThat(datesWhere(spoiled("").gates().trustedOn(march(9)).negate())).isEmpty();
  }

  @Test
  void theDatesOnBothSidesAreCleared() {
    assertThat(new GateDecision(spoiled("").context(8, 20), Stage.PUBLISH).cleared())
        .containsExactly(new Dates(march(8), march(9)), new Dates(march(17), march(20)));
  }

  @Test
  void theFailureNamesTheDatesAndTheGate() {
    assertThat(new GateDecision(spoiled("").context(8, 20), Stage.PUBLISH).failure().orElseThrow())
        .hasMessageContainingAll(
            "7 dates from 2025-03-10 to 2025-03-16", "unreadable of log, 2025-03-10");
  }

  @Test
  void aFailureThatHoldsBackNoDateOfTheRunIsAWarning() {
    RecordingConsole console = new RecordingConsole();

    new GateDecision(spoiled("").context(20, 20), Stage.PUBLISH).warnOfEarlierFailures(console);

    assertThat(console.text()).startsWith("warning: ").contains("unreadable of log, 2025-03-10");
  }
}
