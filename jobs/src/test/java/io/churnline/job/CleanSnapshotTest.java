package io.churnline.job;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.StampedLake;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CleanSnapshotTest {
  @TempDir Path folder;

  @ParameterizedTest(name = "a change of day {0}: features {1}, labels {2}")
  @CsvSource({
    "1, true, true",
    "5, true, true",
    "6, false, true",
    "8, false, true",
    "9, false, false"
  })
  void featuresRestOnDaysUpToTheirDateAndLabelsOnTheHorizonToo(
      int day, boolean features, boolean labels) {
    StampedLake lake = new StampedLake(folder, "").days(9, 5);
    CleanSnapshot before = lake.clean();

    CleanSnapshot after = lake.day(day, 6, Map.of()).clean();

    assertThat(!after.featuresFrom(march(5)).equals(before.featuresFrom(march(5))))
        .isEqualTo(features);
    assertThat(!after.labelsFrom(march(5)).equals(before.labelsFrom(march(5)))).isEqualTo(labels);
  }

  @ParameterizedTest
  @CsvSource({"{}, 2025-03-01", "{accept: [2023-10-17]}, 2023-10-17"})
  void aStrayDayIsNotTheFeedsStartUnlessItIsAccepted(String quality, LocalDate start) {
    StampedLake lake =
        new StampedLake(folder, "quality: " + quality).days(5, 5).day(-500, 1, Map.of());

    assertThat(lake.clean().calendar().firstActiveDay()).contains(start);
  }
}
