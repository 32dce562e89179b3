package io.churnline.model.effect;

import io.churnline.cli.simulate.World;
import io.churnline.cli.simulate.World.Member;
import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.effect.Comparison.Arm;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Past experiments, and what is learned from them by the linear models of the effect. */
@Tag("audit")
class EffectAuditTest {
  private static final long SEEDS = 730_000;
  private static final Inputs INPUTS =
      new Inputs(
          Stream.of("signal", "noise1", "noise2", "noise3")
              .map(
                  name ->
                      new Inputs.Input(new FeatureInfo(name, name, false), List.of(), List.of()))
              .toList());

  /** Of 10 who are left alone, 3 leave: 6 would, but something else keeps half of them. */
  private static final class Experiment {
    final List<Example> rows = new ArrayList<>();
    final double[] contacted;
    final double[] effects;
    final Comparison overall;
    final double saves;

    /**
     * @param keeps the share of the leavers whom contact keeps; below zero, it adds to them
     */
    Experiment(int size, double control, ToDoubleFunction<Member> keeps, long seed) {
      World world = World.of(size, seed).churn(0.6, 1).spread(0.5);
      List<Member> customers = world.customers();
      SplittableRandom draw = new SplittableRandom(~seed);
      contacted = draw.doubles(size).map(lot -> lot < control ? 0 : 1).toArray();
      effects =
          customers.stream()
              .mapToDouble(one -> one.trueRisk(1) / 2 * keeps.applyAsDouble(one))
              .toArray();
      for (int i = 0; i < size; i++) {
        customers.get(i).contact(1, (1 + contacted[i] * keeps.applyAsDouble(customers.get(i))) / 2);
      }
      world.run(1);
      long[][] counts = new long[2][2];
      for (int i = 0; i < size; i++) {
        Member one = customers.get(i);
        double[] values = {one.signal(), one.noise(1), one.noise(2), one.noise(3)};
        rows.add(new Example(draw.nextLong(), i, 0, one.hasLeft() ? 1 : 0, values, 1));
        counts[(int) contacted[i]][0]++;
        counts[(int) contacted[i]][1] += one.hasLeft() ? 1 : 0;
      }
      saves = MathArrays.linearCombination(contacted, effects);
      overall =
          new Comparison(new Arm(counts[1][0], counts[1][1]), new Arm(counts[0][0], counts[0][1]));
    }

    CrossFit folds() {
      return new CrossFit(INPUTS, List.of(0, 1, 2, 3), rows, 1);
    }
  }

  @ParameterizedTest
  @CsvSource({"400, 0.5, 0", "400, 0.1, 0.5", "2000, 0.2, 0.9"})
  void theOverallResultHoldsTheExpectedSaves(int size, double control, double keeps) {
    Audit saved =
        Audit.of(
            "Customers saved in a past experiment",
            "%d customers, %s of them controls; contact keeps %s".formatted(size, control, keeps));
    Audit.repeat(
        SEEDS + size + Math.round(10_000 * keeps),
        seed -> {
          Experiment test = new Experiment(size, control, one -> keeps, seed);
          Saves.Interval interval = test.overall.saves().finalInterval();
          saved
              .estimate(test.overall.saves().estimate(), test.saves)
              .interval(interval.low(), interval.high(), test.saves);
        });
    saved.assertUnbiased().assertCovers95();
  }

  @Test
  @Tag("long")
  void noiseGivesNoLeadAndDrivesNoOneAway() {
    Findings found =
        new Findings("1,000 customers; contact does nothing", 1_000, one -> 0, SEEDS + 20_000);
    found.beats.assertClaimedAtMost(0.05);
    found.drivesAway.assertClaimedAtMost(0.025);
  }

  @Test
  @Tag("long")
  void whomContactKeepsAndHarmsIsFound() {
    Findings found =
        new Findings(
            "1,500 customers; contact keeps one half of them and harms the other",
            1_500,
            one -> one.noise(1) > 0 ? 0.8 : -0.8,
            SEEDS + 30_000);
    found.beats.assertClaimedAtLeast(0.9);
    found.drivesAway.assertClaimedAtLeast(0.9);
  }

  /** Holds the estimates to their truth, and tallies the claims. */
  private static final class Findings {
    final Audit beats;
    final Audit drivesAway;

    Findings(String world, int size, ToDoubleFunction<Member> keeps, long seeds) {
      beats = Audit.of("\"Beat ranking by risk\"", world);
      drivesAway = Audit.of("\"Contact seems to raise the risk\"", world);
      Audit notRandom = Audit.of("\"The treatment was not given at random\"", world);
      Audit effect = Audit.of("Mean of the column effect", world);
      Audit byEffect = Audit.of("Qini curve by effect, at 30%", world);
      Audit byRisk = Audit.of("Qini curve by risk, at 30%", world);
      Audit top = Audit.of("Measured effect of the top fifth", world);
      Audit harm = Audit.of("Rise in churn of those better left alone", world);
      Audit.repeat(
          seeds,
          seed -> {
            Experiment test = new Experiment(size, 0.5, keeps, seed);
            CrossFit folds = test.folds();
            Randomness draw = Randomness.check(folds, test.contacted, false);
            double[] risks = EffectSearch.heldOutRisks(folds, test.contacted);
            EffectSearch.Result model =
                new EffectSearch(folds, test.contacted, draw.chances(), risks).run(false);
            Qini seen = model.qini();
            Qini truth = new Qini(test.effects, seen.effects(), seen.byEffect(), seen.byRisk());
            EffectCard card =
                new EffectCard(
                    test.overall,
                    seen.lead() > 0,
                    seen.curve(),
                    seen.fifths(),
                    seen.negative(),
                    null,
                    seen.lead());
            beats.claim(card.ranking().contains("which beat"));
            drivesAway.claim(card.drivesSomeAway());
            notRandom.claim(draw.warning() != null);
            effect.estimate(
                meanEffect(model, test.rows, risks),
                Arrays.stream(test.effects).average().orElseThrow());
            byEffect.estimate(card.qini().get(12).byEffect(), truth.curve().get(12).byEffect());
            byRisk.estimate(card.qini().get(12).byRisk(), truth.curve().get(12).byRisk());
            top.estimate(card.fifths().get(0).measured(), truth.fifths().get(0).measured());
            EffectCard.Band band = card.negative();
            if (band != null) {
              harm.interval(
                  band.measured() - band.margin(),
                  band.measured() + band.margin(),
                  truth.negative().measured());
            }
          });
      notRandom.assertClaimedAtMost(0.01);
      harm.assertCovers95();
      Stream.of(effect, byEffect, byRisk, top).forEach(Audit::assertUnbiased);
    }
  }

  private static double meanEffect(EffectSearch.Result model, List<Example> rows, double[] risks) {
    double[][] values = rows.stream().map(Example::values).toArray(double[][]::new);
    double[] points = model.points().raw(values);
    double[] shares = model.proportional().raw(values);
    double sum = 0;
    for (int i = 0; i < risks.length; i++) {
      sum += model.offset() + points[i] + shares[i] * risks[i];
    }
    return sum / risks.length;
  }
}
