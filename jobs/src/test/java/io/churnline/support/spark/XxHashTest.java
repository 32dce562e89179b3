package io.churnline.support.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lakes store these hashes. The values are those of the reference implementation, in C. */
class XxHashTest {
  @ParameterizedTest
  @CsvSource({
    "0, 0, 34c96acdcadb1bbb",
    "17850, 20150, 5be604a2160d444a",
    "-1, -7, 656542343ffdbc90"
  })
  void aNumberKeepsItsHash(long value, long seed, String hash) {
    assertThat(XxHash.of(value, seed)).isEqualTo(HexFormat.fromHexDigitsToLong(hash));
  }

  @ParameterizedTest
  @CsvSource({
    "'', ef46db3751d8e999",
    "Zoë, 577dd6bec83ca1d1",
    "The quick brown fox jumps over the lazy dog, 0b242d361fda71bc"
  })
  void aTextKeepsItsHash(String text, String hash) {
    assertThat(XxHash.of(text.getBytes(UTF_8))).isEqualTo(HexFormat.fromHexDigitsToLong(hash));
  }
}
