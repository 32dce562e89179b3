package io.churnline.model.effect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

class EffectSearchTest {
  private static final int ROWS = 6_000;
  private static final List<String> NAMES = List.of("silence", "discounts", "noise");

  /** Simulated customers, whose risk rises with their silence. */
  private static final class Trial {
    final double[] contacted = new double[ROWS];
    final double[] risks = new double[ROWS];
    final CrossFit rows;

    Trial(ToDoubleFunction<double[]> chance, ToDoubleFunction<double[]> saveRate) {
      SplittableRandom random = new SplittableRandom(1);
      List<Example> examples = new ArrayList<>();
      for (int i = 0; i < ROWS; i++) {
        double[] values = random.doubles(NAMES.size()).toArray();
        risks[i] = 0.2 + 0.4 * values[0];
        contacted[i] = random.nextDouble() < chance.applyAsDouble(values) ? 1 : 0;
        double risk = risks[i] * (1 - contacted[i] * saveRate.applyAsDouble(values));
        examples.add(
            new Example(random.nextLong(), i, 0, random.nextDouble() < risk ? 1 : 0, values, 1));
      }
      Inputs inputs =
          new Inputs(
              NAMES.stream()
                  .map(
                      name ->
                          new Inputs.Input(
                              new FeatureInfo(name, name, false), List.of(), List.of()))
                  .toList());
      rows = new CrossFit(inputs, List.of(0, 1, 2), examples, 1);
    }

    EffectSearch.Result search() {
      return new EffectSearch(
              rows, contacted, Randomness.check(rows, contacted, false).chances(), risks)
          .run(true);
    }
  }

  private static final EffectSearch.Result MIXED =
      new Trial(values -> 0.8, values -> values[1] > 0.5 ? 0.7 : -0.4).search();

  private static double effect(EffectSearch.Result model, double silence, double discounts) {
    double[][] customer = {{silence, discounts, 0.5}};
    return model.offset()
        + model.points().raw(customer)[0]
        + model.proportional().raw(customer)[0] * (0.2 + 0.4 * silence);
  }

  @Test
  void findsWhomContactKeepsAndWhomItDrivesAway() {
    assertThat(effect(MIXED, 0.5, 0.8)).isCloseTo(0.28, within(0.07));
    assertThat(effect(MIXED, 0.5, 0.2)).isCloseTo(-0.16, within(0.07));
  }

  @Test
  void effectBeatsRiskWhereRiskDoesNotSayWhoCanBeSaved() {
    assertThat(MIXED.qini().lead()).isGreaterThan(4);
  }

  @Test
  void heldOutRowsBearOutTheHarm() {
    EffectCard.Band negative = MIXED.qini().negative();

    assertThat(negative.measured()).isCloseTo(-0.16, within(negative.margin()));
  }

  @Test
  void effectDoesNotBeatRiskWhereTheSameShareOfAllIsSaved() {
    assertThat(new Trial(values -> 0.8, values -> 0.4).search().qini().lead()).isLessThan(2);
  }

  @Test
  void aRandomTreatmentPassesTheCheck() {
    Trial trial = new Trial(values -> 0.3, values -> 0);

    assertThat(Randomness.check(trial.rows, trial.contacted, true).warning()).isNull();
  }

  @Test
  void aTreatmentThatFollowsAFeatureIsNamed() {
    Trial trial = new Trial(values -> 0.3 + 0.4 * values[1], values -> 0);

    assertThat(Randomness.check(trial.rows, trial.contacted, true).warning())
        .contains("not given at random", "'discounts'");
  }
}
