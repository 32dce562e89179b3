package io.churnline.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThinningTest {
  private static Example labelled(double label) {
    return new Example(0, 0, 0, label, new double[0], 1);
  }

  @ParameterizedTest
  @CsvSource({"1000, 1", "100000, 0.5", "900000, 0.1"})
  void theRowsFitAndTheirWeightsRestoreTheMix(long churners, double keptOfThem) {
    Thinning kept =
        Thinning.to(
            100_000,
            new ExampleTable.Size(1_000_000, churners, 0, 0, 0),
            new ChurnLabels().roomForRare());
    double left = churners * kept.ofChurners();
    double stayed = (1_000_000 - churners) * kept.ofOthers();

    assertThat(kept.ofChurners()).isCloseTo(keptOfThem, within(1e-9));
    assertThat(left + stayed).isCloseTo(100_000, within(1.0));
    assertThat(left * kept.weightOf(labelled(1))).isCloseTo(churners / 10.0, within(1e-6));
    assertThat(stayed * kept.weightOf(labelled(0)))
        .isCloseTo(100_000 - churners / 10.0, within(1e-6));
  }
}
