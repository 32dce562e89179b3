package io.churnline.support;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WordsTest {
  @ParameterizedTest
  @CsvSource({"0, 0 files", "1, 1 file", "2500, '2,500 files'"})
  void counts(long count, String words) {
    assertThat(Words.counted(count, "file")).isEqualTo(words);
  }

  @Test
  void datesAreNamedByTheirEndsInAnyOrder() {
    assertThat(Words.dates(List.of(march(9), march(1), march(4))))
        .isEqualTo("3 dates from 2025-03-01 to 2025-03-09");
  }

  @Test
  void aLongNameIsCut() {
    assertThat(Words.name("x".repeat(81))).isEqualTo("x".repeat(79) + "…");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      horizn  | Did you mean 'horizon'? Choices: label, horizon.
      LABEL   | Did you mean 'label'? Choices: label, horizon.
      country | Choices: label, horizon.
      """)
  void onlyANearNameIsSuggested(String wrong, String words) {
    assertThat(Suggestions.forName(wrong, List.of("label", "horizon"))).isEqualTo(words);
  }
}
