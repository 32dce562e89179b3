package io.churnline.lake;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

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
}
