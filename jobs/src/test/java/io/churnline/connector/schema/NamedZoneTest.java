package io.churnline.connector.schema;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamedZoneTest {
  @ParameterizedTest
  @CsvSource({
    "Date / Time (UTC), UTC",
    "created_at_utc, UTC",
    "EventTimeUtc, UTC",
    "EVENTTIMEUTC, UTC",
    "post_date_gmt, UTC",
    "Time (UTC+1), +01:00",
    "Time (GMT-05:00), -05:00",
    "Time +01:00, +01:00",
    "Time (+0530), +05:30",
    "Order date (PST), America/Los_Angeles",
    "created_est, America/New_York",
    "Start (Pacific Time), America/Los_Angeles",
    "Zeit (Europe/Berlin), Europe/Berlin",
    "Date/Time,",
    "Est. delivery,",
    "outcome_date,",
    "date_2023-2030,"
  })
  void theZoneInAName(String column, ZoneId zone) {
    assertThat(NamedZone.in(column)).isEqualTo(zone);
  }
}
