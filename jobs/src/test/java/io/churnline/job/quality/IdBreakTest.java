package io.churnline.job.quality;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.lake.Stamps.MatchedDay;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

class IdBreakTest {
  private static final LocalDate START = LocalDate.of(2025, 3, 3);

  private static List<IdBreak> breaks(
      int days, IntUnaryOperator ids, IntUnaryOperator known, LocalDate... accepted) {
    NavigableMap<LocalDate, MatchedDay> counts = new TreeMap<>();
    for (int day = 0; day < days; day++) {
      counts.put(
          START.plusDays(day),
          new MatchedDay("", ids.applyAsInt(day), known.applyAsInt(day), null));
    }
    return IdBreak.in(counts, List.of(accepted));
  }

  @Test
  void aBreakLastsUntilItsFirstDayIsAccepted() {
    IntUnaryOperator known = day -> day < 30 ? 90 : 1;

    assertThat(breaks(31, day -> 100, known)).singleElement().matches(IdBreak::ongoing);
    assertThat(breaks(300, day -> 100, known)).singleElement().matches(IdBreak::ongoing);
    assertThat(breaks(300, day -> 100, known, START.plusDays(30))).noneMatch(IdBreak::ongoing);
  }

  @Test
  void aSparseLogBreaksOnceEnoughCustomersAreMissing() {
    assertThat(breaks(39, day -> 2, day -> day < 30 ? 2 : 0)).isEmpty();
    assertThat(breaks(40, day -> 2, day -> day < 30 ? 2 : 0)).hasSize(1);
  }

  @Test
  void honestLogsHaveNone() {
    Random random = new Random(7);

    assertThat(breaks(60, day -> day < 30 ? 100 : 50_000, day -> 90))
        .as("a flood of prospects")
        .isEmpty();
    assertThat(breaks(60, day -> 100, day -> day % 7 < 5 ? 90 : 0))
        .as("weekends of prospects")
        .isEmpty();
    assertThat(breaks(60, day -> 900, day -> day % 7 == 3 ? 800 : 0)).as("a newsletter").isEmpty();
    assertThat(breaks(2000, day -> 20, day -> random.nextInt(4))).as("chance").isEmpty();
  }
}
