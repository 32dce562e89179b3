package io.churnline.job.periods;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.churnline.cli.simulate.World;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.junit.jupiter.api.Test;

class LifetimeTest {
  @Test
  void itIsHowLongSimulatedCustomersOfThatRiskStay() {
    World world = World.of(4_000, 61).churn(0.05, 14).spread(0);
    List<World.Member> cohort = world.customers();
    world.run(1096);

    double days =
        cohort.stream()
            .mapToLong(
                one ->
                    ChronoUnit.DAYS.between(
                        World.FIRST_DAY, one.hasLeft() ? one.leftOn() : world.today()))
            .average()
            .orElseThrow();
    assertThat(Lifetime.months(0.05, 14)).isCloseTo(days / 30.4375, withinPercentage(5));
  }

  @Test
  void noRiskIsWorthThreeYears() {
    assertThat(Lifetime.months(0, 30)).isEqualTo(36);
  }
}
