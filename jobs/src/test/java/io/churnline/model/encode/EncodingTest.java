package io.churnline.model.encode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EncodingTest {
  /** 1,000 customers, half of level 0 and half of level 1. */
  private static Term.LevelMean fitted(double[] labels) {
    List<Example> rows =
        IntStream.range(0, labels.length)
            .mapToObj(i -> new Example(i, i, 0, labels[i], new double[] {i % 2}, 1))
            .toList();
    Inputs.Input plan =
        new Inputs.Input(new FeatureInfo("plan", "plan", true), List.of("a", "b", "c"), List.of());
    return LevelMeans.of(new Inputs(List.of(plan)), List.of(0), rows, labels).fit(0, true);
  }

  private static double[] labelsThatEqualTheLevel() {
    return IntStream.range(0, 1000).mapToDouble(i -> i % 2).toArray();
  }

  static Stream<Arguments> terms() {
    Term held = new Term.Curve(0, 4, 0, 10, 0, false);
    return Stream.of(
        arguments(new Term.Filled(0, 7), Double.NaN, 7),
        arguments(new Term.Missing(0), Double.NaN, 1),
        arguments(new Term.Level(0, 2), 2, 1),
        arguments(new Term.Level(0, 2), Double.NaN, 0),
        arguments(held, 99, 10),
        arguments(held, Double.NaN, 4),
        arguments(new Term.Curve(0, 0, -50, 50, 10, false), -10, -Math.log(2)));
  }

  @ParameterizedTest
  @MethodSource("terms")
  void whatAModelSees(Term term, double value, double seen) {
    assertThat(term.of(value)).isCloseTo(seen, within(1e-12));
  }

  @Test
  void aLevelsMeanIsShrunkTowardsThatOfAll() {
    assertThat(fitted(labelsThatEqualTheLevel()).of(1)).isStrictlyBetween(0.99, 1.0);
  }

  @Test
  void aLevelWithoutRowsHasTheMeanOfAll() {
    assertThat(fitted(labelsThatEqualTheLevel()).of(2)).isEqualTo(0.5);
  }

  @Test
  void aRowIsNotFittedOnAMeanThatHoldsItsOwnLabel() {
    double[] labels = labelsThatEqualTheLevel();
    double before = fitted(labels).inTraining(1, 1);
    // Two customers of one group swap their labels, which leaves the mean of all.
    labels[1] = 0;
    labels[6] = 1;

    assertThat(fitted(labels).inTraining(1, 1)).isEqualTo(before);
    assertThat(fitted(labels).inTraining(1, 3)).isLessThan(before);
  }
}
