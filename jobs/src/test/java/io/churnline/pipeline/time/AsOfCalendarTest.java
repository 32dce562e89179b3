package io.churnline.pipeline.time;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Json;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Days are those of March 2025, in which the weekly grid falls on the 6th, 13th, 20th and 27th. */
class AsOfCalendarTest {
  private static final LabelWindow THREE_DAYS = LabelWindow.ahead(3);

  private static Coverage days(int first, int last) {
    return new Coverage(new TreeSet<>(new Dates(march(first), march(last)).each()), false);
  }

  private static AsOfCalendar calendar(LabelWindow window, int history, Coverage... activity) {
    return new AsOfCalendar(
        window,
        List.of(activity),
        Optional.empty(),
        activity[0].days(),
        history,
        Optional.empty(),
        List.of());
  }

  private static List<Integer> numbers(NavigableSet<LocalDate> dates) {
    return dates.stream().map(LocalDate::getDayOfMonth).toList();
  }

  @ParameterizedTest(name = "data to {0} and {1}, as of {2}, on {3}: {4}")
  @CsvSource({
    "20, 20, 10, 13, true",
    "20, 20, 10, 12, false",
    "13, 13, 10, 20, true",
    "12, 20, 10, 20, false",
    "20, 12, 10, 20, false"
  })
  void aLabelIsMatureOnceEverySourceCoversItsHorizon(
      int oneEnds, int otherEnds, int asOf, int today, boolean mature) {
    AsOfCalendar calendar = calendar(THREE_DAYS, 364, days(1, oneEnds), days(1, otherEnds));

    assertThat(calendar.mature(march(asOf), march(today))).isEqualTo(mature);
  }

  @ParameterizedTest(name = "only a cancellation on {0}, gaps are normal {1}: {2}")
  @CsvSource({
    "13, false, true",
    "12, false, false",
    "2, true, true",
    "21, false, false",
    "21, true, false"
  })
  void aSeparateLogOfOutcomesOnlyHasToHaveGotThatFar(
      int day, boolean gapsAreNormal, boolean mature) {
    Coverage outcomes = new Coverage(days(day, day).days(), gapsAreNormal);
    AsOfCalendar calendar =
        new AsOfCalendar(
            THREE_DAYS,
            List.of(days(1, 20)),
            Optional.of(outcomes),
            days(1, 20).days(),
            364,
            Optional.empty(),
            List.of());

    assertThat(calendar.mature(march(10), march(20))).isEqualTo(mature);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      the grid and the newest mature date | 1  | 25 | 364 | 25 | [6, 13, 20, 22]
      the newest is on the grid           | 1  | 23 | 364 | 23 | [6, 13, 20]
      later data is not known yet         | 1  | 25 | 364 | 12 | [6, 9]
      the history just reaches a date     | 1  | 25 | 10  | 25 | [13, 20, 22]
      the history just misses it          | 1  | 25 | 9   | 25 | [20, 22]
      the data has stopped                | 1  | 17 | 5   | 60 | [13]
      no horizon has passed               | 1  | 25 | 364 | 3  | []
      the data has not begun              | 10 | 25 | 364 | 9  | []
      """)
  void exampleDates(String name, int first, int last, int history, int today, String expected) {
    AsOfCalendar calendar = calendar(THREE_DAYS, history, days(first, last));

    assertThat(numbers(calendar.exampleDates(march(today), any -> true)))
        .as(name)
        .hasToString(expected);
  }

  @Test
  void aDateThatIsNotTrustedIsLeftOut() {
    AsOfCalendar calendar = calendar(THREE_DAYS, 364, days(1, 25));

    assertThat(numbers(calendar.exampleDates(march(25), date -> !date.equals(march(13)))))
        .containsExactly(6, 20, 22);
  }

  @Test
  void aLabelThatEndsOnTheFirstDayOfAnOutageIsBelievedOnlyUntilThatShows() {
    NavigableMap<LocalDate, Long> rows = new TreeMap<>();
    new Dates(march(1).minusWeeks(13), march(31)).each().forEach(day -> rows.put(day, 8L));
    rows.subMap(march(11), march(21)).clear();
    SourceSpec source =
        Json.read("{\"path\": \"in\", \"missing_days\": \"NORMAL\"}", SourceSpec.class);
    Outages outages = new Outages(rows, source, true, QualitySpec.DEFAULT);
    AsOfCalendar calendar =
        new AsOfCalendar(
            LabelWindow.ahead(7),
            List.of(new Coverage(outages.running(), true)),
            Optional.empty(),
            outages.running(),
            364,
            Optional.empty(),
            List.of(outages));
    assertThat(calendar.mature(march(4), march(11))).isTrue();
    assertThat(calendar.maturedBy(march(4), march(31))).isTrue();
    assertThat(new Dates(march(3), march(20)).each())
        .filteredOn(date -> calendar.mature(date, march(31)))
        .containsExactly(march(3), march(20));
  }

  @Test
  void aLabelOfThePastIsMatureAtOnce() {
    assertThat(calendar(LabelWindow.PAST, 364, days(1, 5)).mature(march(9), march(9))).isTrue();
  }

  @Test
  void aLabelOfThePastIsLearntFromTodayAlone() {
    assertThat(calendar(LabelWindow.PAST, 364, days(1, 25)).exampleDates(march(21), any -> true))
        .containsExactly(march(21));
  }

  @Test
  void theFirstActiveDayIsThatOfTheEarliestSource() {
    assertThat(calendar(THREE_DAYS, 364, days(5, 9), days(2, 9)).firstActiveDay())
        .contains(march(2));
  }
}
