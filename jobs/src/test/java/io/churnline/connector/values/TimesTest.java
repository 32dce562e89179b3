package io.churnline.connector.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private static final ZoneId PACIFIC = ZoneId.of("America/Los_Angeles");
  private static final Times TIMES = new Times(PACIFIC, null);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2024-03-01 08:21:42+00",
        "2024-03-01 08:21:42.000000 UTC",
        "2024-03-01 08:21:42.000 Z",
        "2024-03-01 00:21:42.000 -0800",
        "2024-03-01 00:21:42 -0800 PST",
        "2024-03-01 09:21:42.000 Europe/Berlin",
        "Fri Mar 01 00:21:42 2024 PST",
        "01-MAR-24 08.21.42.000000 AM +00:00",
        "1.709281302E9"
      })
  void eachToolsTimestampIsTheSameInstant(String text) {
    assertThat(TIMES.parse(text, null)).isEqualTo("2024-03-01T08:21:42Z");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1970-01-01",
        "1970-01-01T00:00:00Z",
        "1970-01-01 00:00:01",
        "1969-12-31 16:00:00",
        "1970-01-01 00:00:00+09:00",
        "19700101",
        "0",
        "0.0",
        "-1",
        "0000-00-00 00:00:00",
        "00.00.0000",
        "0001-01-01T00:00:00",
        "1753-01-01",
        "1899-12-30",
        "1/0/1900",
        "1900-01-01",
        "2038-01-19 03:14:07",
        "2147483647",
        "2262-04-11 23:47:16.854775807",
        "9999-12-31 23:59:59",
        "12/31/9999",
        "99991231",
        "253402300799",
        "253402300799000",
        "253402300799999999",
        "-62135596800000",
        "/Date(-62135596800000)/",
        "-infinity"
      })
  void aPlaceholderIsNoTime(String text) {
    assertThat(TIMES.parse(text, null)).isNull();
    assertThat(TIMES.meansNoDate(text, null)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"1969-07-20", "1970-01-03", "1927-05-21", "2049-12-31", "soon", "5"})
  void otherTextIsNoPlaceholder(String text) {
    assertThat(TIMES.meansNoDate(text, null)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "19783, , 2024-03-01",
    "45352, , 2024-03-01",
    "19783, SPREADSHEET, 1954-02-28",
    "9862, DAYS, 1997-01-01",
    "-3652, DAYS, 1960-01-02",
    "63072000, SECONDS, 1972-01-01",
    "1709251200000, DAYS, 2024-03-01"
  })
  void aNumberCountsWhatItsSizeShowsOrElseWhatIsSet(String text, TimeUnit unit, String day) {
    Times times = new Times(ZoneOffset.UTC, ZoneOffset.UTC, null, unit, false);
    assertThat(times.parse(text, null)).isEqualTo(day + "T00:00:00Z");
  }

  @Test
  void aDateAloneIsThatDayWhicheverZoneWroteIt() {
    Times times = new Times(ZoneOffset.UTC, PACIFIC, null, null, false);
    assertThat(times.parse("2024-03-01", null)).isEqualTo("2024-03-01T08:00:00Z");
  }
}
