package io.churnline.model.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.churnline.pipeline.spec.Metric;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The expected figures follow from the definitions, on rows that are few enough to count. */
class MetricsTest {
  private static final ScoreCounts COUNTS =
      ScoreCounts.of(new double[] {0.9, 0.6, 0.6, 0.5, 0.1}, new double[] {1, 1, 0, 0, 0});

  static Stream<Arguments> churnFigures() {
    return Stream.of(
        arguments(Metric.ROC_AUC, 5.5 / 6),
        arguments(Metric.PR_AUC, (1 + 2.0 / 3) / 2),
        arguments(Metric.LOG_LOSS, -Math.log(0.9 * 0.6 * 0.4 * 0.5 * 0.9) / 5),
        arguments(Metric.LIFT, 2.5),
        arguments(Metric.PRECISION, 2.0 / 3),
        arguments(Metric.RECALL, 1.0),
        arguments(Metric.F1, 0.8),
        arguments(Metric.BALANCED_ACCURACY, (1 + 2.0 / 3) / 2));
  }

  @ParameterizedTest
  @MethodSource("churnFigures")
  void churnWithATieAtTheThreshold(Metric metric, double expected) {
    assertThat(ChurnMetrics.of(COUNTS, COUNTS.confusionAt(0.6)).value(metric))
        .isCloseTo(expected, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"MAE, 3.5", "MSE, 12.5", "RMSE, 3.5355339", "R2, 0.5"})
  void amounts(Metric metric, double expected) {
    assertThat(AmountMetrics.of(new double[] {13, 16}, new double[] {10, 20}, null).value(metric))
        .isCloseTo(expected, within(1e-6));
  }

  @Test
  void anUndefinedFigureIsTheWorst() {
    assertThat(AmountMetrics.of(new double[] {1, 2}, new double[] {5, 5}, null).loss(Metric.R2))
        .isEqualTo(Double.POSITIVE_INFINITY);
  }

  @Test
  void flaggingNobodyHasAPrecisionOfZero() {
    assertThat(COUNTS.confusionAt(1).precision()).isZero();
  }
}
