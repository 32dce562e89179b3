package io.churnline.model.card;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.metrics.Curves;
import io.churnline.model.metrics.ScoreCounts;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CurvesTest {
  private static final double[] RISING =
      IntStream.range(0, 1000).mapToDouble(i -> i / 1000.0).toArray();

  @Test
  void aLongListIsThinnedButKeepsBothEnds() {
    List<Curves.Cut> cuts =
        Curves.forChurn(ScoreCounts.of(RISING, Arrays.stream(RISING).map(Math::rint).toArray()), 1)
            .cuts();

    assertThat(cuts.stream().map(Curves.Cut::recall).toList())
        .hasSize(201)
        .startsWith(0.0)
        .endsWith(1.0)
        .isSorted();
  }

  @Test
  void fewerThanTenAmountsHaveADecileEachInTheOrderOfTheirPredictions() {
    assertThat(Curves.forAmounts(new double[] {30, 10}, new double[] {5, 12}).deciles())
        .containsExactly(new Curves.Decile(1, 10, 12, 2), new Curves.Decile(1, 30, 5, 25));
  }

  @Test
  void aDistributionCountsMissingValuesApart() {
    assertThat(Distribution.ofNumbers(new double[] {1, 1, 2, Double.NaN}))
        .isEqualTo(new Distribution(List.of(1.0, 2.0), null, List.of(0.5, 0.25, 0.0), 0.25));
  }

  @Test
  void rareChurnStillHasTenBinsOfCalibration() {
    double[] risks = Arrays.stream(RISING).map(share -> 0.08 * share * share).toArray();
    double[] labels = IntStream.range(0, 1000).mapToDouble(i -> i % 40 == 0 ? 1 : 0).toArray();

    List<ScoreCounts.Bin> bins = Curves.forChurn(ScoreCounts.of(risks, labels), 1).calibration();

    assertThat(bins).hasSize(10).allMatch(bin -> bin.rows() >= 30);
    assertThat(bins.stream().mapToDouble(bin -> bin.rows() * bin.observed()).sum())
        .isCloseTo(25, within(1e-9));
  }

  @Test
  void theMedianIsReadFromADistribution() {
    assertThat(Distribution.ofNumbers(new double[] {9, 1, 4, 4, 7, 30, 8, Double.NaN}).median())
        .isEqualTo(7);
  }
}
