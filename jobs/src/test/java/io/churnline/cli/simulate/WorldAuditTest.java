package io.churnline.cli.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.cli.simulate.World.Member;
import io.churnline.testing.Audit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The truths that every other audit rests on are what then happens. */
@Tag("audit")
class WorldAuditTest {
  @Test
  void trueRisksSpendAndSavesComeTrue() {
    Audit leavers = Audit.of("The simulator's own leavers", "Churn has doubled");
    Audit spend = Audit.of("The simulator's own spend", "Log-normal values");
    Audit saves = Audit.of("The simulator's own saves", "A second offer, which keeps half");
    Audit.repeat(
        1000,
        seed -> {
          World world = World.of(300, seed).churn(0.1, 10).orders(0.2).run(5).scaleChurn(2);
          List<Member> cohort = world.customers();
          double before = sum(cohort, Member::spent);
          world.run(10);
          leavers.estimate(sum(cohort, c -> c.hasLeft() ? 1 : 0), sum(cohort, c -> c.trueRisk(10)));
          spend.estimate(sum(cohort, Member::spent) - before, sum(cohort, c -> c.trueSpend(10)));
          world.customers().forEach(c -> c.contact(5, 0.5));
          List<Member> again = world.run(5).customers();
          again.forEach(c -> c.contact(5, 0.5));
          world.run(5);
          saves.estimate(sum(again, Member::saved), sum(again, c -> 0.5 * c.trueRisk(5)));
        });
    List.of(leavers, spend, saves).forEach(Audit::assertUnbiased);
  }

  @Test
  void churnStaysAtTheRateThatWasSet() {
    World world = World.of(50_000, 1).churn(0.04, 30);
    assertThat(sum(world.customers(), c -> c.trueRisk(30))).isCloseTo(2000, within(40.0));
    assertThat(sum(world.run(200).customers(), c -> c.trueRisk(30))).isCloseTo(2000, within(40.0));
  }

  @Test
  void anOutageHidesWhatStillHappens(@TempDir Path folder) throws IOException {
    World world = World.of(100, 1).orders(0.5).writingTo(folder, 2).outage(2).run(2);
    assertThat(sum(world.customers(), Member::spent)).isPositive();
    assertThat(sum(world.customers(), Member::recordedSpend)).isZero();
    world.run(1);
    assertThat(folder.toFile().list()).containsExactly("2025-01-03.csv");
    assertThat(Files.readAllLines(folder.resolve("2025-01-03.csv")))
        .hasSize(101)
        .startsWith("customer,day,event,amount,signal,noise1,noise2");
  }

  private static double sum(List<Member> customers, ToDoubleFunction<Member> of) {
    return customers.stream().mapToDouble(of).sum();
  }
}
