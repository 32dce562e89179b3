package io.churnline.connector.values;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IdsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          7.00                                   | 7
          7.000                                  | 7
          7.000000000000000000                   | 7
          7e0                                    | 7
          1.0E7                                  | 10000000
          -1.2345678E7                           | -12345678
          1e+05                                  | 100000
          0E-10                                  | 0
          9007199254740993                       | 9007199254740993
          9007199254740993.00                    | 9007199254740993
          ="007"                                 | 007
          '007                                   | 007
          {6F9619FF-8B86-D011-B42D-00C04FC964FF} | 6f9619ff-8b86-d011-b42d-00c04fc964ff
          """)
  void anIdHasOneSpelling(String written, String id) {
    assertThat(Ids.of(written, true)).isEqualTo(id);
  }

  @ParameterizedTest
  @ValueSource(strings = {"007", "1E5", "12345e0", "1e23", "7.000", "cus_AbC", "'t Hart"})
  void anIdThatOnlyLooksLikeAnotherStays(String id) {
    assertThat(Ids.of(id)).isEqualTo(id);
  }

  @ParameterizedTest
  @CsvSource({
    "1.23457E+15, true",
    "1E+15, true",
    "1.2345678901234568E17, true",
    "1.2345678901234568e+17, true",
    "9.007199254740991E15, false",
    "1e+05, false"
  })
  void digitsThatWereCutOffAreNoticed(String written, boolean rounded) {
    assertThat(Ids.isRounded(written)).isEqualTo(rounded);
  }
}
