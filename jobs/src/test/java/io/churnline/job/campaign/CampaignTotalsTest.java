package io.churnline.job.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.MonitoringStamp.Tally;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CampaignTotalsTest {
  private final CampaignTotals totals = new CampaignTotals();

  private static Tally tally(long customers, long churned, Double value) {
    return new Tally(
        customers,
        customers,
        churned,
        0,
        value == null ? null : churned * value,
        value == null ? null : churned * value * value,
        Map.of(),
        customers,
        value == null ? null : customers * 30.0,
        value == null ? null : customers * 1000.0);
  }

  @Test
  void leaversWhoAreErasedWhileTheyWaitInventNoSaves() {
    Picks erased = new Picks(tally(500, 0, 30.0), tally(0, 0, 30.0));
    totals.add(new Picks(tally(8_500, 400, 30.0), tally(1_000, 100, 30.0), erased), 0.1);

    assertThat(totals.departures().dailyInterval().excludesZero()).isTrue();
    assertThat(totals.interval().excludesZero()).isFalse();
    assertThat(totals.revenue(null).savedLow()).isNegative();
  }

  @Test
  void aFewErasedPicksHideNoPlainEffect() {
    Picks erased = new Picks(tally(20, 0, 30.0), tally(2, 0, 30.0));
    totals.add(new Picks(tally(9_000, 400, 30.0), tally(1_000, 100, 30.0), erased), 0.1);

    assertThat(totals.interval().low()).isPositive();
  }

  @Test
  void aChangedShareOfControlsInventsNoEffect() {
    totals.add(new Picks(tally(5_000, 2_000, 30.0), tally(5_000, 2_000, 30.0)), 0.5);
    totals.add(new Picks(tally(9_000, 900, 30.0), tally(1_000, 100, 30.0)), 0.1);

    assertThat(totals.departures().estimate()).isCloseTo(0, within(1e-6));
    assertThat(totals.departures().controlRate()).isCloseTo(2_900.0 / 14_000, within(1e-9));
    assertThat(totals.revenue(null).saved()).isCloseTo(0, within(1e-6));
  }

  @Test
  void revenueFollowsTheValueOfThoseWhoLeft() {
    totals.add(new Picks(tally(800, 100, 10.0), tally(200, 50, 30.0)), 0.2);

    assertThat(totals.revenue(99.0).saved()).isCloseTo(4 * 50 * 30 - 100 * 10, within(1e-6));
  }

  @Test
  void withoutValuesRevenueIsTheSavesAtTheDeclaredValue() {
    totals.add(new Picks(tally(800, 100, null), tally(200, 50, null)), 0.2);

    assertThat(totals.revenue(20.0).saved()).isCloseTo(2_000, within(1e-6));
    assertThat(totals.revenue(null)).isNull();
  }
}
