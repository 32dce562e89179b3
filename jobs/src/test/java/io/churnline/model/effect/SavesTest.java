package io.churnline.model.effect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.effect.Comparison.Arm;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SavesTest {
  private static final int CAMPAIGNS = 1_000;
  private static final int DAYS = 365;

  /** Adds one day's picks, of whom contact keeps {@code saveRate} of those who would have left. */
  private static final class Campaign {
    final SplittableRandom random;
    Saves sofar = Saves.NONE;
    long trueSaves;

    Campaign(long seed) {
      random = new SplittableRandom(seed);
    }

    void day(int picks, double control, double risk, double saveRate) {
      int controls = (int) (picks * control + random.nextDouble());
      long leaving = count(picks - controls, risk);
      long saved = count(leaving, saveRate);
      trueSaves += saved;
      sofar =
          sofar.plus(
              Losses.counted(picks - controls, (double) (leaving - saved)),
              Losses.counted(controls, (double) count(controls, risk)),
              control);
    }

    private long count(long tries, double chance) {
      long hits = 0;
      for (long i = 0; i < tries; i++) {
        hits += random.nextDouble() < chance ? 1 : 0;
      }
      return hits;
    }
  }

  /** How many of the campaigns have an interval that misses their true saves on any day. */
  private static long everWrong(
      int picks,
      double control,
      double risk,
      double saveRate,
      Function<Saves, Saves.Interval> look) {
    return IntStream.range(0, CAMPAIGNS)
        .filter(
            seed -> {
              Campaign campaign = new Campaign(seed);
              for (int day = 0; day < DAYS; day++) {
                // The risk of the picks swings with the seasons.
                campaign.day(picks, control, risk * (1 + Math.sin(day / 30.0) / 2), saveRate);
                Saves.Interval interval = look.apply(campaign.sofar);
                if (interval.low() > campaign.trueSaves || interval.high() < campaign.trueSaves) {
                  return true;
                }
              }
              return false;
            })
        .count();
  }

  @ParameterizedTest
  @CsvSource({"200, 0.2, 0.3", "50, 0.1, 0.01", "3, 0.2, 0.3", "20, 0.5, 0.6"})
  void fewCampaignsWithNoEffectEverClaimOneInAYearOfDailyLooks(
      int picks, double control, double risk) {
    long claims = everWrong(picks, control, risk, 0, Saves::dailyInterval);
    assertThat(claims).isLessThanOrEqualTo(CAMPAIGNS / 20);
  }

  @Test
  void anOrdinaryIntervalWouldClaimFarMore() {
    long claims = everWrong(200, 0.2, 0.3, 0, Saves::finalInterval);
    assertThat(claims).isGreaterThan(CAMPAIGNS / 4);
  }

  @Test
  void theIntervalHoldsTheTrueSavesOnEveryDay() {
    long claims = everWrong(50, 0.5, 0.3, 0.8, Saves::dailyInterval);
    assertThat(claims).isLessThanOrEqualTo(CAMPAIGNS / 20);
  }

  @Test
  void aRealEffectIsClearWithinAMonth() {
    Campaign campaign = new Campaign(1);
    IntStream.range(0, 30).forEach(day -> campaign.day(200, 0.2, 0.3, 0.3));

    assertThat(campaign.sofar.dailyInterval().low()).isPositive();
  }

  @Test
  void savedIsTheGapInChurnRatesTimesTheContacted() {
    assertThat(new Comparison(new Arm(800, 96), new Arm(200, 50)).saves().estimate())
        .isCloseTo(104, within(1e-9));
  }

  @Test
  void withoutControlsAnythingFromNoneToAllMayHaveBeenSaved() {
    assertThat(new Comparison(new Arm(10, 3), new Arm(0, 0)).saves().dailyInterval())
        .isEqualTo(new Saves.Interval(-3, 7));
  }

  @Test
  void aFewPicksGiveNoIntervalBeyondWhatIsPossible() {
    Saves few = new Comparison(new Arm(8, 2), new Arm(2, 1)).saves();

    assertThat(few.dailyInterval()).isEqualTo(new Saves.Interval(-2, 6));
  }

  @Test
  void aFinishedExperimentHasNewcombesIntervalAndHalfAStepMore() {
    Saves.Interval interval =
        new Comparison(new Arm(80, 48), new Arm(70, 56)).saves().finalInterval();

    double half = Math.hypot(1 / 70.0, 1 / 80.0) / 2;
    assertThat(interval.low() / 80).isCloseTo(0.0524 - half, within(1e-4));
    assertThat(interval.high() / 80).isCloseTo(0.3339 + half, within(1e-4));
  }
}
