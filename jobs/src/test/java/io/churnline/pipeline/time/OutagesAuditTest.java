package io.churnline.pipeline.time;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Counts;
import io.churnline.support.Json;
import io.churnline.testing.Audit;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.random.RandomDataGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Logs of a year whose days have Poisson counts. */
@Tag("audit")
class OutagesAuditTest {
  private static final LocalDate FIRST = LocalDate.parse("2024-09-01");
  private static final LocalDate LAST = LocalDate.parse("2025-08-31");
  private static final long SEED = 81_000;
  private static final double[] SHOP = {120, 100, 100, 100, 160, 0, 40};

  private static NavigableMap<LocalDate, Long> log(long seed, double[] week, int linesEach) {
    RandomDataGenerator random = new RandomDataGenerator(new Well19937c(seed));
    NavigableMap<LocalDate, Long> rows = new TreeMap<>();
    for (LocalDate day : new Dates(FIRST, LAST).each()) {
      double mean = week[FeedClock.weekday(day)];
      rows.put(day, mean == 0 ? 0 : linesEach * random.nextPoisson(mean));
    }
    rows.values().removeIf(count -> count == 0);
    return rows;
  }

  private static NavigableMap<LocalDate, Long> without(
      NavigableMap<LocalDate, Long> rows, LocalDate from, int days) {
    NavigableMap<LocalDate, Long> rest = new TreeMap<>(rows);
    rest.subMap(from, from.plusDays(days)).clear();
    return rest;
  }

  private static Outages outages(NavigableMap<LocalDate, Long> rows, String missingDays) {
    SourceSpec source =
        Json.read(
            "{\"path\": \"in\", \"missing_days\": \"%s\"}".formatted(missingDays),
            SourceSpec.class);
    return new Outages(rows, source, true, QualitySpec.DEFAULT);
  }

  private static double total(NavigableMap<LocalDate, Long> rows, LocalDate first, LocalDate last) {
    return (double) Counts.total(rows.subMap(first, true, last, true));
  }

  @ParameterizedTest
  @CsvSource({"0.1, 12", "0.3, 12", "1, 12", "3, 1"})
  void aSmallLogHasNoOutageByChance(double ordersADay, int lines) {
    Audit outage =
        Audit.of("The log had an outage", "None in a year; " + ordersADay + " orders a day");
    double[] week = DoubleStream.generate(() -> ordersADay).limit(7).toArray();
    Audit.repeat(
        SEED,
        seed -> outage.claim(!outages(log(seed, week, lines), "NORMAL").knownOn(LAST).isEmpty()));
    outage.assertClaimedAtMost(0.05);
  }

  @Test
  void closuresAreNoOutageButAWeekIs() {
    Audit closed =
        Audit.of("The log had an outage", "Closed on Saturdays, at Christmas and at Easter");
    Audit down =
        Audit.of("The log had an outage", "The same shop, and its feed is down for a week");
    Audit.repeat(
        SEED + 1000,
        seed -> {
          NavigableMap<LocalDate, Long> rows =
              without(
                  without(log(seed, SHOP, 1), LocalDate.parse("2024-12-24"), 11),
                  LocalDate.parse("2025-04-18"),
                  4);
          closed.claim(!outages(rows, "NORMAL").knownOn(LAST).isEmpty());
          LocalDate from = LocalDate.parse("2025-06-01").plusDays(seed % 60);
          down.claim(outages(without(rows, from, 7), "NORMAL").knownOn(LAST).size() == 1);
        });
    closed.assertClaimedAtMost(0.05);
    down.assertClaimedAtLeast(0.95);
  }

  @Test
  void aYearlyClosureIsPassedOverUnlessTheLogClosesOften() {
    NavigableMap<LocalDate, Long> rows = new TreeMap<>();
    new Dates(LocalDate.parse("2024-01-01"), LAST).each().forEach(day -> rows.put(day, 100L));
    LocalDate august = LocalDate.parse("2025-08-03");
    Dates closure = new Dates(august, august.plusDays(13));
    NavigableMap<LocalDate, Long> shop =
        without(without(rows, august.minusWeeks(52), 14), august, 14);
    NavigableMap<LocalDate, Long> school =
        without(without(shop, august.minusWeeks(40), 9), august.minusWeeks(20), 9);

    for (String missingDays : List.of("NORMAL", "FAULT")) {
      assertThat(outages(shop, missingDays).knownOn(LAST)).contains(closure);
      assertThat(outages(school, missingDays).knownOn(LAST)).doesNotContain(closure);
    }
  }

  @Test
  void sumsAcrossAnOutageAreThoseOfAWholeFeed() {
    Audit label = Audit.of("Label of future spend", "The feed was down for 2 of its 60 days");
    Audit window =
        Audit.of("A sum over 28 days", "The feed was down for 14 days, 1 to 20 days before");
    Audit.repeat(
        SEED + 2000,
        seed -> {
          NavigableMap<LocalDate, Long> whole = log(seed, SHOP, 1);
          LocalDate from = LocalDate.parse("2025-04-01").plusDays(seed % 7);
          LocalDate asOf = from.minusDays(20);
          NavigableMap<LocalDate, Long> rows = without(whole, from, 2);
          label.estimate(
              total(rows, asOf.plusDays(1), asOf.plusDays(60))
                  / (1 - outages(rows, "FAULT").lossIn(asOf, 60)),
              total(whole, asOf.plusDays(1), asOf.plusDays(60)));

          rows = without(whole, from, 14);
          asOf = from.plusDays(14 + seed % 20);
          int first = outages(rows, "NORMAL").clockOn(asOf).firstDay((int) asOf.toEpochDay(), 28);
          window.estimate(
              total(rows, LocalDate.ofEpochDay(first), asOf),
              total(whole, asOf.minusDays(27), asOf));
        });
    label.assertUnbiased();
    window.assertUnbiased();
  }
}
