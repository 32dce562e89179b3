package io.churnline.job.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.effect.Losses;
import io.churnline.model.effect.Saves;
import org.junit.jupiter.api.Test;

class OutlookTest {
  private static final Outlook.Pace PACE = new Outlook.Pace(100, 0.2, 14);

  private static Saves times(double times) {
    return Saves.NONE.plus(
        Losses.counted(400 * times, 80 * times), Losses.counted(100 * times, 28 * times), 0.2);
  }

  @Test
  void thePicksThatItAsksForMakeTheSameRatesClear() {
    double more = Outlook.of(0, null, times(1), 0.3, PACE).picksNeeded() / 500.0;

    assertThat(times(1 + more).dailyInterval().excludesZero()).isTrue();
    assertThat(times(1 + 0.8 * more).dailyInterval().excludesZero()).isFalse();
  }

  @Test
  void weeksFollowThePace() {
    Outlook outlook = Outlook.of(200, null, times(1), 0.3, PACE);

    assertThat(outlook.weeksNeeded() * 100).isEqualTo(outlook.picksNeeded());
  }

  @Test
  void afterAPauseTheyIncludeTheWaitForTheFirstLabels() {
    Outlook outlook = Outlook.of(0, null, times(1), 0.3, PACE);

    assertThat(outlook.weeksNeeded()).isEqualTo(outlook.picksNeeded() / 100 + 2);
  }

  @Test
  void aSmallerShareOfControlsFromNowOnTakesLonger() {
    Outlook.Pace thinner = new Outlook.Pace(100, 0.05, 14);

    assertThat(Outlook.of(0, null, times(1), 0.3, thinner).picksNeeded())
        .isGreaterThan(2 * Outlook.of(0, null, times(1), 0.3, PACE).picksNeeded());
  }

  @Test
  void withNoChurnSoFarItPlansForASmallEffect() {
    Saves none = Saves.NONE.plus(Losses.counted(40, 0), Losses.counted(10, 0), 0.2);

    assertThat(
            Outlook.of(0, null, none, 0.05, new Outlook.Pace(0, 0.2, 14))
                .describeNeed()
                .orElseThrow())
        .startsWith("To show a save rate of 10% will take about")
        .doesNotContain("week");
  }

  @Test
  void aClearEffectNeedsNoMore() {
    assertThat(Outlook.of(0, null, times(20), 0.3, PACE).picksNeeded()).isNull();
  }
}
