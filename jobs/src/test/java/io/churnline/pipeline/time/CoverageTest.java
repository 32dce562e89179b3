package io.churnline.pipeline.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CoverageTest {
  private static LocalDate march(int day) {
    return LocalDate.of(2025, 3, 1).plusDays(day - 1);
  }

  private static Coverage coverage(boolean gapsAreNormal, IntStream days) {
    return new Coverage(
        days.mapToObj(CoverageTest::march).collect(Collectors.toCollection(TreeSet::new)),
        gapsAreNormal);
  }

  @Test
  void theLabelOfMarch1IsFirstMatureOnMarch15() {
    Coverage everyDay = coverage(false, IntStream.rangeClosed(1, 31));

    assertThat(everyDay.covers(march(1), 14, march(14))).isFalse();
    assertThat(everyDay.covers(march(1), 14, march(15))).isTrue();
  }

  @Test
  void aFeedThatStopsOrPausesMaturesNothing() {
    assertThat(coverage(false, IntStream.rangeClosed(1, 14)).covers(march(1), 14, march(31)))
        .isFalse();
    assertThat(coverage(false, IntStream.of(1, 2, 3, 15, 16)).covers(march(1), 14, march(31)))
        .isFalse();
  }

  @Test
  void normalGapsExcuseAQuietDayButNotAnOutage() {
    assertThat(coverage(true, IntStream.rangeClosed(1, 14)).covers(march(1), 14, march(15)))
        .isTrue();
    assertThat(coverage(true, IntStream.rangeClosed(1, 9)).covers(march(1), 14, march(31)))
        .isFalse();
    assertThat(coverage(true, IntStream.of(1, 2, 3, 15, 16)).covers(march(1), 14, march(31)))
        .isFalse();
  }

  private static NavigableMap<LocalDate, Long> feed(long rowsADay, IntStream days) {
    NavigableMap<LocalDate, Long> rows = new TreeMap<>();
    days.forEach(day -> rows.put(march(day), rowsADay));
    return rows;
  }

  @ParameterizedTest
  @ValueSource(ints = {-20_000, -200, -20})
  void neitherAStrayDateNorOneOldOutageMakesAnOutageNormal(int earlierDay) {
    IntStream days =
        IntStream.concat(
            IntStream.of(earlierDay),
            IntStream.rangeClosed(1, 50).filter(day -> day <= 21 || day > 34));

    assertThat(coverage(true, days).covers(march(20), 14, march(50))).isFalse();
  }

  @Test
  void aMonthlyFeedHasLongGapsByHabit() {
    Coverage monthly = coverage(true, IntStream.of(1, 32, 62, 93, 123, 154, 185));

    assertThat(monthly.covers(march(123), 45, march(185))).isTrue();
  }

  @Test
  void historyStartsAfterStraysThatAYearOfSilenceFollows() {
    NavigableMap<LocalDate, Long> rows = feed(10, IntStream.rangeClosed(1, 20));
    rows.putAll(feed(1, IntStream.of(-9000, -8990, -400, 2500)));

    assertThat(Coverage.withoutStrays(rows).firstKey()).isEqualTo(march(1));
  }

  @Test
  void aFeedThatPausedForAYearKeepsItsHistory() {
    NavigableMap<LocalDate, Long> rows =
        feed(10, IntStream.rangeClosed(1, 700).filter(day -> day < 100 || day > 600));

    assertThat(Coverage.withoutStrays(rows)).isEqualTo(rows);
  }

  @Test
  void aFewRecordsInAnOutageDoNotEndIt() {
    NavigableMap<LocalDate, Long> rows = feed(100, IntStream.rangeClosed(1, 10));
    rows.putAll(feed(2, IntStream.rangeClosed(11, 18)));
    rows.put(march(19), 30L);

    assertThat(Coverage.withoutTrickles(rows).tailSet(march(10)))
        .containsExactly(march(10), march(19));
  }
}
