package io.churnline.connector.spi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListHeadTest {
  /** Of a campaign's picks with these ranks, which have no model. */
  private static ListHead picks(int from, int to, String digits) {
    return ListHead.of(
        IntStream.rangeClosed(from, to)
            .limit(ListHead.ROWS)
            .mapToObj(
                rank ->
                    Map.of(
                        "as_of_date",
                        "2025-03-01",
                        "rank",
                        "" + rank,
                        "prediction",
                        "0." + rank + digits))
            .toList(),
        to - from + 1);
  }

  @ParameterizedTest
  @CsvSource({"1, 100", "12, 100", "60, 100", "1, 3"})
  void whatIsLeftOfAListIsThatList(int from, int to) {
    assertThat(picks(from, to, "12345678901234567").isOf(picks(1, 100, "12345678901234567")))
        .isTrue();
  }

  @Test
  void fewerDigitsMakeNoOtherList() {
    assertThat(picks(1, 9, "1234567").isOf(picks(1, 9, "12345678901234567"))).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"6, 20, 1, 5", "1, 5, 6, 20", "41, 80, 1, 40", "1, 40, 1, 40"})
  void otherPicksOfTheSameDateAreAnotherList(int from, int to, int ownFrom, int ownTo) {
    assertThat(picks(from, to, "5").isOf(picks(ownFrom, ownTo, "7"))).isFalse();
  }
}
