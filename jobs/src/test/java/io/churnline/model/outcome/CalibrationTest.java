package io.churnline.model.outcome;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On simulated rows whose law is known. */
class CalibrationTest {
  private final Random random = new Random(1);

  @Test
  void plattFindsTheCurveThatMadeTheLabels() {
    double[] margins = random.doubles(20_000, -3, 3).toArray();
    double[] labels =
        Arrays.stream(margins)
            .map(x -> random.nextDouble() < 1 / (1 + Math.exp(1 - 2 * x)) ? 1 : 0)
            .toArray();

    Platt curve = fit(margins, labels);

    assertThat(new double[] {curve.slope(), curve.intercept()})
        .containsExactly(new double[] {2, -1}, within(0.1));
  }

  @Test
  void perfectlySeparateClassesGiveNoCertainty() {
    assertThat(fit(new double[] {-1, -1, 1, 1}, new double[] {0, 0, 1, 1}).probability(1))
        .isCloseTo(0.75, within(1e-4));
  }

  @Test
  void aModelThatIsWorseThanChanceKeepsItsOrder() {
    assertThat(fit(new double[] {-1, -1, 1, 1}, new double[] {1, 1, 0, 0}).slope()).isPositive();
  }

  @Test
  void intervalsHoldFourInFiveUnseenAmounts() {
    double[] predictions = random.doubles(5000, 100, 1000).toArray();
    Intervals intervals =
        Intervals.fit(predictions, Arrays.stream(predictions).map(this::amountNear).toArray());

    long inside =
        Arrays.stream(predictions)
            .filter(
                predicted -> {
                  double amount = amountNear(predicted);
                  return amount >= intervals.low(predicted) && amount <= intervals.high(predicted);
                })
            .count();

    assertThat(inside / 5000.0).isCloseTo(0.8, within(0.03));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 1})
  void aScaleGivesBackRefundsZerosAndLargeAmounts(double power) {
    double[] amounts = {-40, 0, 3, 250, 1e6};
    RawScale scale = RawScale.power(power, amounts);

    assertThat(scale.plain(Arrays.stream(amounts).map(scale::target).toArray()))
        .containsExactly(amounts, within(1e-6));
  }

  private static Platt fit(double[] margins, double[] labels) {
    return Platt.fit(margins, labels, Arrays.stream(labels).map(label -> 1).toArray());
  }

  private double amountNear(double prediction) {
    return prediction * Math.exp(random.nextGaussian() * prediction / 1000);
  }
}
