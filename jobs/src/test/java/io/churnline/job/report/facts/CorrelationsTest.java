package io.churnline.job.report.facts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class CorrelationsTest {
  private final Correlations correlations =
      Correlations.of(
          new TreeMap<>(
              Map.of(
                  "a",
                  new double[] {1, 2, 3, 4},
                  "falling",
                  new double[] {8, 6, Double.NaN, 2},
                  "fixed",
                  new double[] {5, 5, 5, 5},
                  "loose",
                  new double[] {1, 3, 2, 4})),
          4);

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
