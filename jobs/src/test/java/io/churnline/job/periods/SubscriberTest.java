package io.churnline.job.periods;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.time.LabelWindow;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SubscriberTest {
  private static final int MARCH_31 = day("03-31");
  private static final LabelWindow WINDOW = LabelWindow.ahead(30).withGrace(7);

  private static int day(String text) {
    return text.isBlank()
        ? Period.NEVER
        : (int) LocalDate.parse("2025-" + text.strip()).toEpochDay();
  }

  /** Periods such as "01-01/04-20/03-25; 05-01", as start, stop and notice. */
  private static List<Period> periods(String text, boolean terms) {
    return Arrays.stream(text.split(";"))
        .map(period -> (period + "//").split("/", -1))
        .map(
            days ->
                period(
                    day(days[0]),
                    terms ? Period.NEVER : day(days[1]),
                    terms ? day(days[1]) : Period.NEVER,
                    day(days[2]),
                    false))
        .toList();
  }

  private static Period period(int start, int end, int expires, int notice, boolean excepted) {
    return new Period(
        start,
        end,
        expires,
        notice,
        10.0 + start % 3,
        excepted,
        List.of(),
        Integer.MIN_VALUE,
        Period.NEVER);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      textBlock =
          """
      01-01,                    SUBSCRIBED, false
      01-01/04-30,              SUBSCRIBED, true
      01-01/05-01,              SUBSCRIBED, false
      01-01/04-10; 04-17,       SUBSCRIBED, false
      01-01/04-10; 04-18,       SUBSCRIBED, true
      01-01; 02-01/04-05,       SUBSCRIBED, false
      01-01/01-20; 03-01,       SUBSCRIBED, false
      01-01/12-31/04-10,        SUBSCRIBED, true
      01-01//04-30,             SUBSCRIBED, true
      01-01//05-01,             SUBSCRIBED, false
      01-01/04-10/04-10; 04-12, SUBSCRIBED, false
      01-01/06-01/04-10; 06-01, SUBSCRIBED, true
      01-01/04-10/06-01,        SUBSCRIBED, true
      01-01; 02-01/12-31/04-05, SUBSCRIBED, false
      01-01//03-01; 02-01//04-05, SUBSCRIBED, true
      01-01/04-10; 04-10//04-01, SUBSCRIBED, true
      01-01/04-20/03-25,        NOTICE,
      01-01/03-31,              GRACE,
      01-01/03-23,              GONE,
      04-01,                    GONE,
      """)
  void asOfMarch31(String text, Subscriber.State state, Boolean leaves) {
    for (boolean terms : List.of(false, true)) {
      assertThat(new Subscriber(periods(text, terms), MARCH_31, 7).state()).isEqualTo(state);
      if (leaves != null) {
        assertThat(Departure.within(periods(text, terms), MARCH_31, WINDOW)).contains(leaves);
      }
    }
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "TENURE, 89",
    "DAYS_UNBROKEN, 58",
    "PERIOD_AGE, 27",
    "DAYS_TO_EXPIRY, 4",
    "TERM_LENGTH, 31",
    "RENEWALS, 1",
    "LATE_RENEWALS, 1",
    "LAST_RENEWAL_DELAY, 3",
    "DEPARTURES, 1",
    "PERIODS_IN_FORCE, 1",
    "AMOUNT_IN_FORCE, 10",
    "AMOUNT_CHANGE, -2",
    "AMOUNT_CHANGE_SINCE_START, -1",
    "DAYS_TO_ANNIVERSARY, 338"
  })
  void termsGiveFeatures(PeriodMeasure measure, double value) {
    List<Period> terms = periods("01-01/01-10; 02-01/03-01; 03-04/04-04; 04-04/05-04", true);

    assertThat(measure.of(new Subscriber(terms, MARCH_31, 7))).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stateAndLabelEqualThoseOfAWalkThroughEveryDay(boolean terms) {
    Random random = new Random(terms ? 1 : 2);
    Set<Object> seen = new HashSet<>();
    for (int trial = 0; trial < 3_000; trial++) {
      List<Period> periods = drawn(random, terms);
      int day = random.nextInt(70);
      int grace = random.nextInt(6);
      int horizon = 1 + random.nextInt(25);
      Subscriber subscriber = new Subscriber(periods, day, grace);
      List<Period> inForce =
          periods.stream().filter(p -> p.start() <= day && day < p.stop()).toList();
      int lastStop =
          IntStream.rangeClosed(day - grace, day)
              .filter(d -> inForce(periods, d - 1))
              .max()
              .orElse(-1);
      Subscriber.State state =
          inForce.isEmpty()
              ? (lastStop < 0 ? Subscriber.State.GONE : Subscriber.State.GRACE)
              : (inForce.stream().allMatch(p -> p.notice() <= day)
                  ? Subscriber.State.NOTICE
                  : Subscriber.State.SUBSCRIBED);

      assertThat(subscriber.state()).as("trial %d", trial).isEqualTo(state);
      seen.add(state);
      if (state == Subscriber.State.GRACE) {
        assertThat(subscriber.leavingSince()).isEqualTo(lastStop);
      } else if (state == Subscriber.State.NOTICE) {
        assertThat(subscriber.leavingSince())
            .isEqualTo(Collections.max(inForce.stream().map(Period::notice).toList()));
      } else if (state == Subscriber.State.SUBSCRIBED) {
        Optional<Boolean> label = walkedLabel(periods, day, horizon, grace);
        assertThat(Departure.within(periods, day, LabelWindow.ahead(horizon).withGrace(grace)))
            .as("trial %d", trial)
            .isEqualTo(label);
        seen.add(label);
      }
    }
    assertThat(seen).hasSize(Subscriber.State.values().length + 3);
  }

  @Test
  void noFeatureDependsOnWhatALaterExportAdds() {
    Random random = new Random(3);
    int compared = 0;
    for (int trial = 0; trial < 2_000; trial++) {
      List<Period> later = drawn(random, trial % 2 == 0);
      int day = random.nextInt(70);
      IntUnaryOperator known = each -> each <= day ? each : Period.NEVER;
      List<Period> onTheDay =
          later.stream()
              .filter(p -> p.start() <= day)
              .map(
                  p ->
                      period(
                          p.start(),
                          known.applyAsInt(p.end()),
                          p.expires(),
                          known.applyAsInt(p.notice()),
                          false))
              .toList();
      Subscriber then = new Subscriber(onTheDay, day, 3);
      if (then.state() == Subscriber.State.SUBSCRIBED) {
        compared++;
        for (PeriodMeasure measure : PeriodMeasure.values()) {
          assertThat(measure.of(new Subscriber(later, day, 3)))
              .as(measure.name())
              .isEqualTo(measure.of(then));
        }
      }
    }
    assertThat(compared).isGreaterThan(500);
  }

  private static List<Period> drawn(Random random, boolean terms) {
    List<Period> periods = new ArrayList<>();
    for (int start = random.nextInt(20); start < 90; start += random.nextInt(30)) {
      int end = random.nextInt(terms ? 2 : 12) == 0 ? Period.NEVER : start + random.nextInt(25);
      int notice = random.nextInt(4) == 0 ? start - 3 + random.nextInt(23) : Period.NEVER;
      periods.add(
          period(
              start,
              end,
              terms ? start + random.nextInt(30) : Period.NEVER,
              notice,
              random.nextInt(6) == 0));
    }
    return periods;
  }

  private static boolean inForce(List<Period> periods, int day) {
    return periods.stream().anyMatch(p -> p.start() <= day && day < p.end() && day < p.expires());
  }

  private static List<Period> open(List<Period> periods, int day) {
    return periods.stream().filter(p -> inForce(List.of(p), day) && p.notice() > day).toList();
  }

  private static Optional<Boolean> walkedLabel(
      List<Period> periods, int day, int horizon, int grace) {
    for (int left = day + 1; left <= day + horizon; left++) {
      List<Period> last = open(periods, left - 1);
      if (!last.isEmpty()
          && IntStream.rangeClosed(left, left + grace).allMatch(d -> open(periods, d).isEmpty())) {
        return last.stream().anyMatch(Period::excepted) ? Optional.empty() : Optional.of(true);
      }
    }
    return Optional.of(false);
  }

  @ParameterizedTest(name = "the exports show it from April 10 until {0}: {1}")
  @CsvSource({"04-17, false", "04-18, true", "06-01, true"})
  void aNoticeThatIsWithdrawnWithinTheGraceIsNoLeaving(String withdrawn, boolean leaves) {
    List<Period> versions =
        List.of(
            version(Period.NEVER, Integer.MIN_VALUE, day("04-10")),
            version(day("04-10"), day("04-10"), day(withdrawn)),
            version(Period.NEVER, day(withdrawn), Period.NEVER));
    assertThat(Departure.within(versions, MARCH_31, WINDOW)).contains(leaves);
    assertThat(Departure.within(versions, day(withdrawn), WINDOW)).contains(false);

    List<Period> withAnother = new ArrayList<>(versions);
    withAnother.add(version(Period.NEVER, Integer.MIN_VALUE, Period.NEVER));
    assertThat(Departure.within(withAnother, MARCH_31, WINDOW)).contains(false);
  }

  private static Period version(int notice, int from, int until) {
    return new Period(
        day("01-01"), Period.NEVER, Period.NEVER, notice, 10.0, false, List.of(), from, until);
  }
}
