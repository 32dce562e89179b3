package io.churnline.pipeline.time;

import static io.churnline.testing.Feeds.day;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.Pipeline;
import io.churnline.testing.StampedLake;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DailyVolumeTest {
  @TempDir Path folder;

  private List<LocalDate> collapsed(int days, String settings, ToIntFunction<LocalDate> records) {
    Pipeline pipeline = new TestPipeline(folder, StampedLake.YAML + settings).pipeline();
    List<LocalDate> all = new Dates(day(1), day(days)).each();
    NavigableMap<LocalDate, Long> rows = new TreeMap<>();
    all.forEach(day -> rows.put(day, (long) records.applyAsInt(day)));
    rows.values().removeIf(count -> count == 0);
    DailyVolume volume = new DailyVolume(rows, pipeline.source("log"), true, pipeline.quality());
    return all.stream().filter(day -> volume.on(day).collapsed()).toList();
  }

  @Test
  void aHolidayIsAHabitFromItsSecondYear() {
    assertThat(collapsed(700, "", day -> day.getDayOfYear() == 359 ? 10 : 1000))
        .containsExactly(LocalDate.of(2025, 12, 25));
  }

  @Test
  void soIsOneThatMovesAsEasterDoes() {
    List<LocalDate> first = List.of(LocalDate.of(2025, 4, 18), LocalDate.of(2025, 4, 21));
    List<LocalDate> second = List.of(LocalDate.of(2026, 4, 3), LocalDate.of(2026, 4, 6));

    assertThat(collapsed(430, "", day -> first.contains(day) || second.contains(day) ? 0 : 1000))
        .isEqualTo(first);
  }

  @Test
  void aLowerLevelIsUsualOnlyAfterFiveWeeks() {
    assertThat(collapsed(120, "", day -> day.isBefore(day(41)) ? 1000 : 60))
        .isEqualTo(new Dates(day(41), day(75)).each());
  }

  @Test
  void fourAcceptedDaysMakeALowerLevelUsual() {
    String accepted = "quality: {accept: [2025-04-10, 2025-04-11, 2025-04-12, 2025-04-13]}";

    assertThat(collapsed(120, accepted, day -> day.isBefore(day(41)) ? 1000 : 60)).isEmpty();
  }

  @Test
  void aSteadyDeclineIsNoCollapse() {
    assertThat(
            collapsed(
                60,
                "",
                day ->
                    (int) (1e5 * Math.pow(0.9, (double) (day.toEpochDay() - day(1).toEpochDay())))))
        .isEmpty();
  }

  @Test
  void aMonthlyDeliveryIsHeldAgainstTheEarlierOnes() {
    assertThat(
            collapsed(
                170,
                "",
                day -> day.getDayOfMonth() != 1 ? 0 : day.getMonthValue() == 7 ? 60 : 1000))
        .containsExactly(LocalDate.of(2025, 7, 1));
  }

  @Test
  void aFewCustomersWhoComeByChanceNeverCollapse() {
    Random random = new Random(1);

    assertThat(
            collapsed(
                365, "", day -> 10 * (int) random.ints(20, 0, 10).filter(n -> n == 0).count()))
        .isEmpty();
  }
}
