package io.churnline.job.monitor;

import io.churnline.cli.simulate.World;
import io.churnline.cli.simulate.World.Member;
import io.churnline.model.card.Distribution;
import io.churnline.model.metrics.Significance;
import io.churnline.pipeline.spec.MonitorSpec;
import io.churnline.testing.Audit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("audit")
class DriftAuditTest {
  private static final long SEEDS = 952_000;
  private static final Alarms ALARMS = new Alarms(MonitorSpec.DEFAULT, true);
  private static final String DRIFTED = "Warning: drifted";

  @Test
  void noiseSeldomDriftsInAWeek() {
    readDaily(7);
  }

  @Test
  @Tag("long")
  void noiseSeldomDriftsInAYear() {
    readDaily(365);
  }

  private static void readDaily(int days) {
    int features = 100;
    Audit drifted =
        Audit.of(
            DRIFTED, "100 customers with 100 steady features, read daily for " + days + " days");
    Significance chance = PopulationStability.chanceWith(features);
    Audit.repeat(
        SEEDS,
        seed -> {
          List<Member> learnt = World.of(300, -seed).customers();
          List<Distribution> training =
              IntStream.range(0, features).mapToObj(i -> distribution(learnt, i)).toList();
          List<Bins> bins = training.stream().map(Bins::of).toList();
          Map<Member, int[]> places = new HashMap<>();
          World world = World.of(100, seed).churn(0.5, 7).spread(0);
          boolean warned = false;
          for (int day = 0; day < days && !warned; day++) {
            long[][] counts =
                bins.stream().map(each -> new long[each.size()]).toArray(long[][]::new);
            for (Member member : world.run(1).customers()) {
              int[] own =
                  places.computeIfAbsent(
                      member,
                      it ->
                          IntStream.range(0, features)
                              .map(i -> bins.get(i).indexOf(it.noise(i)))
                              .toArray());
              for (int i = 0; i < features; i++) {
                counts[i][own[i]]++;
              }
            }
            for (int i = 0; i < features; i++) {
              warned |=
                  ALARMS.drifted(
                      PopulationStability.measure("x", training.get(i), 300, counts[i], chance));
            }
          }
          drifted.claim(warned);
        });
    drifted.assertClaimedAtMost(0.05);
  }

  @Test
  void aFeatureThatHasMovedDrifts() {
    Audit drifted =
        Audit.of(DRIFTED, "300 customers, and one of 300 features moves by a standard deviation");
    Significance chance = PopulationStability.chanceWith(300);
    Audit.repeat(
        SEEDS,
        seed -> {
          Distribution training = distribution(World.of(300, -seed).customers(), 1);
          Bins bins = Bins.of(training);
          long[] counts = new long[bins.size()];
          World.of(300, seed).customers().forEach(it -> counts[bins.indexOf(it.noise(1) + 1)]++);
          drifted.claim(
              ALARMS.drifted(PopulationStability.measure("x", training, 300, counts, chance)));
        });
    drifted.assertClaimedAtLeast(0.9);
  }

  private static Distribution distribution(List<Member> customers, int feature) {
    return Distribution.ofNumbers(
        customers.stream().mapToDouble(it -> it.noise(feature)).toArray());
  }
}
