package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.time.LabelWindow;
import java.time.LocalDate;
import java.time.Period;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContestDatesTest {
  /** The examples are a week apart, and end on March 29. */
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      # horizon, grace, the champion's last, held out, judged from, held out from
      7,  0, 2025-03-22, false, 2025-03-29, 2025-03-23
      14, 0, 2025-03-22, true,  2025-03-29, 2025-03-16
      14, 0, 2025-03-22, false, 2025-03-30, 2025-03-17
      14, 7, 2025-03-01, false, 2025-03-22, 2025-03-02
      7,  0, 2025-01-04, true,  2025-03-08, 2025-03-02
      """)
  void noJudgedLabelSharesADayWithOneThatWasLearnt(
      int horizon,
      int grace,
      LocalDate championsLast,
      boolean heldOut,
      LocalDate judgedFrom,
      LocalDate heldOutFrom) {
    TreeSet<LocalDate> dates =
        new TreeSet<>(
            LocalDate.of(2025, 1, 4)
                .datesUntil(LocalDate.of(2025, 3, 30), Period.ofWeeks(1))
                .toList());

    assertThat(
            ContestDates.of(
                LabelWindow.ahead(horizon).withGrace(grace), dates, championsLast, heldOut))
        .isEqualTo(new ContestDates(judgedFrom, heldOutFrom));
  }
}
