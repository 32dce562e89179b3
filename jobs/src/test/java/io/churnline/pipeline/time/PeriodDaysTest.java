package io.churnline.pipeline.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PeriodDaysTest {
  @Test
  void endsThatANoticeAnnouncedDoNotExtendTheReach() {
    LocalDate exported = LocalDate.of(2025, 6, 30);
    PeriodDays days = new PeriodDays();
    for (int ago = 0; ago < 200; ago++) {
      LocalDate notice = exported.minusDays(ago);
      days.add(notice.minusDays(90), notice.plusDays(30), null, notice);
    }
    assertThat(days.reach()).isEqualTo(exported);
  }

  private static final LocalDate EXPORTED = LocalDate.parse("2025-06-30");

  /** Ten periods a day for a year; terms run for 30 days. */
  private static PeriodDays busy(boolean terms) {
    PeriodDays days = new PeriodDays();
    for (int i = 0; i < 3_650; i++) {
      LocalDate start = EXPORTED.minusDays(i / 10);
      days.add(start, null, terms ? start.plusDays(30) : null, null);
    }
    return days;
  }

  @Test
  void aBusyExportReachesToItsLastChange() {
    assertThat(busy(false).reach()).isEqualTo(EXPORTED);
  }

  @Test
  void plannedStartsAndTypingErrorsDoNotMakeItReachFurther() {
    PeriodDays days = busy(false);
    Stream.of(9, 20, 45, 3_000)
        .forEach(ahead -> days.add(EXPORTED.plusDays(ahead), null, null, null));

    assertThat(days.reach()).isEqualTo(EXPORTED);
  }

  @Test
  void aQuietExportReachesAsFarAsItHasBeenQuietBefore() {
    PeriodDays days = new PeriodDays();
    Stream.of(0, 4, 15).forEach(ago -> days.add(EXPORTED.minusDays(ago), null, null, null));

    assertThat(days.reach()).isEqualTo(EXPORTED.plusDays(10));
  }

  @Test
  void termsThatAllRenewOnTheFirstReachOnlyToTheEndOfTheMonth() {
    PeriodDays days = new PeriodDays();
    for (int i = 0; i < 400; i++) {
      LocalDate start = LocalDate.parse("2025-02-01").minusMonths(i % 8);
      days.add(start, null, start.plusMonths(1), null);
    }

    assertThat(days.reach()).isEqualTo("2025-02-28");
  }

  @Test
  void termsLapseOnceTwentyHaveRunOutUnrenewed() {
    assertThat(busy(true).lapseAfter(EXPORTED)).contains(EXPORTED.plusDays(2));
  }

  @Test
  void coursesThatNobodyRenewsDoNotLapse() {
    PeriodDays days = new PeriodDays();
    for (int i = 0; i < 600; i++) {
      days.add(
          EXPORTED.minusDays(i),
          null,
          i < 200 ? EXPORTED.plusDays(5) : EXPORTED.minusDays(100),
          null);
    }

    assertThat(days.lapseAfter(EXPORTED)).isEmpty();
  }
}
