package io.churnline.job.report.page;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DisplayTest {
  @ParameterizedTest
  @CsvSource({
    "0.03125, 0.03125",
    "45, 45",
    "3.14159, 3.142",
    "999.96, '1,000'",
    "12345.6, '12,346'",
    "1e-7, 1.000e-07",
    "NaN, –"
  })
  void numbers(double value, String text) {
    assertThat(Display.number(value)).isEqualTo(text);
  }

  @ParameterizedTest
  @CsvSource({"1234.5, '1,234.50'", "1200, '1,200'", "Infinity, –"})
  void totals(double value, String text) {
    assertThat(Display.total(value)).isEqualTo(text);
  }

  @ParameterizedTest
  @CsvSource({"days since, Days since", "userId is rare, userId is rare", "cat_1, cat_1"})
  void aColumnsNameKeepsItsCase(String text, String sentence) {
    assertThat(Display.sentence(text)).isEqualTo(sentence);
  }
}
