package io.churnline.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class FingerprintTest {
  record Before(int days) {}

  record After(int days, String addedLater) {}

  @Test
  void theOrderOfAMapDoesNotCount() {
    TreeMap<String, Integer> map = new TreeMap<>(Map.of("a", 1, "b", 2));

    assertThat(Fingerprint.of(new LinkedHashMap<>(map.descendingMap())))
        .isEqualTo(Fingerprint.of(map));
  }

  @Test
  void theOrderOfAListCounts() {
    assertThat(Fingerprint.of(List.of(1, 2))).isNotEqualTo(Fingerprint.of(List.of(2, 1)));
  }

  @Test
  void partsDoNotRunTogether() {
    assertThat(Fingerprint.of("ab", "c")).isNotEqualTo(Fingerprint.of("a", "bc"));
  }

  @Test
  void aNewComponentChangesNothingWhileItIsNull() {
    assertThat(Fingerprint.of(new After(7, null))).isEqualTo(Fingerprint.of(new Before(7)));
  }
}
