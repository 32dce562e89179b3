package io.churnline.model.card;

import static org.assertj.core.api.Assertions.assertThat;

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
        Curves.forChurn(RISING, Arrays.stream(RISING).map(Math::rint).toArray()).cuts();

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
}
