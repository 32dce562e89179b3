package io.churnline.job.report.facts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CorrelationsTest {
  private final Correlations correlations =
      Correlations.of(
          new TreeMap<>(
              Map.of(
                  "a",
                  often(1, 2, 3, 4),
                  "falling",
                  often(8, 6, Double.NaN, 2),
                  "fixed",
                  often(5, 5, 5, 5),
                  "loose",
                  often(1, 3, 2, 4))),
          40);

  private static double[] often(double... values) {
    return IntStream.range(0, 40).mapToDouble(i -> values[i % values.length]).toArray();
  }

  @Test
  void aColumnThatDoesNotVaryIsLeftOut() {
    assertThat(correlations.names()).containsExactly("a", "falling", "loose");
  }

  @Test
  void theFigureIsPearsons() {
    assertThat(correlations.between("loose", "a")).isCloseTo(0.8, within(1e-12));
  }

  @Test
  void aMirrorImageIsANearDuplicate() {
    assertThat(correlations.nearDuplicates())
        .extracting(Correlations.Pair::first, Correlations.Pair::second)
        .containsExactly(tuple("a", "falling"));
  }
}
