package io.churnline.job.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.job.publish.ExportedTable;
import io.churnline.support.spark.Codegen;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TestSpark;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds every aggregate, from file to table, against the most naive computation of it. */
@Tag("slow")
class AggregatesPropertyTest {
  private static final List<Integer> WINDOWS = List.of(1, 3, 7, Integer.MAX_VALUE);
  private static final int DAYS = 18;
  private static final int HORIZON = 3;
  private static final String WHOLE_STAGE = "spark.sql.codegen.wholeStage";

  private record Event(String user, Instant time, LocalDate day, String kind, Double amount) {}

  private interface Naive {
    Object of(List<Event> window, LocalDate asOfDate);
  }

  private static final Map<String, Naive> OPERATIONS =
      Map.ofEntries(
          Map.entry("count: '*'", (events, date) -> (double) events.size()),
          Map.entry("sum: amount", (events, date) -> amounts(events).sum()),
          Map.entry("mean: amount", (events, date) -> boxed(amounts(events).average())),
          Map.entry("min: amount", (events, date) -> boxed(amounts(events).min())),
          Map.entry(
              "max: amount * 2", (events, date) -> boxed(amounts(events).map(a -> a * 2).max())),
          Map.entry(
              "distinct: amount", (events, date) -> (double) amounts(events).distinct().count()),
          Map.entry("last: amount", (events, date) -> boxed(amounts(events).reduce((a, b) -> b))),
          Map.entry(
              "last: kind",
              (events, date) -> events.isEmpty() ? null : events.get(events.size() - 1).kind()),
          Map.entry("days_since: '*'", (events, date) -> boxed(ages(events, date).min())),
          Map.entry("days_since_first: '*'", (events, date) -> boxed(ages(events, date).max())),
          Map.entry(
              "active_days: '*'", (events, date) -> (double) ages(events, date).distinct().count()),
          Map.entry("longest_run: '*'", (events, date) -> longestRun(events)));

  // Clocks go forward on March 9 in New York, and back on October 26 in London.
  @ParameterizedTest
  @CsvSource({
    "1, America/New_York, 2025-03-01, false",
    "1, America/New_York, 2025-03-01, true",
    "2, Europe/London, 2025-10-17, false",
    "3, Australia/Lord_Howe, 2025-03-29, false"
  })
  void everyAggregateAndLabelMatches(
      long seed, ZoneId zone, LocalDate first, boolean compiled, @TempDir Path folder) {
    if (compiled) {
      compileAllQueries();
    }
    List<Event> events = events(new Random(seed), zone, first);
    List<String> operations = OPERATIONS.keySet().stream().sorted().toList();
    StringBuilder yaml =
        new StringBuilder(
            "timezone: " + zone + "\nsources: {e: {path: e.csv, id: user, time: at}}\n");
    yaml.append(
        "churn: {horizon: "
            + HORIZON
            + "}\ncohort: {active_within: 5}\nfeatures:\n  aggregates:\n");
    for (int i = 0; i < operations.size(); i++) {
      yaml.append("    all%d: {%s, windows: [1, 3, 7, all]}\n".formatted(i, operations.get(i)));
      yaml.append(
          "    buy%d: {%s, windows: [1, 3, 7, all], where: kind = 'buy'}\n"
              .formatted(i, operations.get(i)));
    }
    List<String> lines = new ArrayList<>();
    events.forEach(
        e ->
            lines.add(
                String.join(
                    ",",
                    e.user(),
                    "" + e.time().toEpochMilli(),
                    e.kind(),
                    Objects.toString(e.amount(), ""))));
    Collections.shuffle(lines, new Random(seed));
    TestPipeline pipeline =
        new TestPipeline(folder, yaml.toString())
            .write("e.csv", "user,at,kind,amount\n" + String.join("\n", lines));
    LocalDate last = first.plusDays(DAYS - 1);

    // The second run goes on from the running totals that the first has kept.
    pipeline.run(TestPipeline.TO_FEATURES, first.toString(), last.minusDays(4).toString(), false);
    assertThat(pipeline.lake().carryover().snapshot().rows()).isPositive();
    pipeline.run(TestPipeline.TO_FEATURES, last.minusDays(3).toString(), last.toString(), false);

    assertThat(pipeline.spark().conf().get(WHOLE_STAGE)).isEqualTo(String.valueOf(compiled));

    List<Map<String, Object>> expected = new ArrayList<>();
    for (LocalDate date : first.datesUntil(last.plusDays(1)).toList()) {
      for (String user : users(within(events, date, 5))) {
        expected.add(
            naiveRow(
                events.stream().filter(e -> e.user().equals(user)).toList(),
                user,
                date,
                operations));
      }
    }
    assertThat(expected).hasSizeGreaterThan(100);
    assertThat(pipeline.rows(ExportedTable.FEATURES, first.toString(), last.toString()))
        .containsExactlyElementsOf(expected);
    for (LocalDate date : List.of(first.plusDays(6), first.plusDays(8), last.minusDays(HORIZON))) {
      Set<String> returning = users(within(events, date.plusDays(HORIZON), HORIZON));
      assertThat(pipeline.labels(date.toString()))
          .isEqualTo(
              users(within(events, date, 5)).stream()
                  .collect(Collectors.toMap(u -> u, u -> returning.contains(u) ? 0.0 : 1.0)));
    }
    assertThat(pipeline.labels(last.minusDays(HORIZON - 1).toString())).isEmpty();
  }

  /** Jobs compile their queries only for large tables, unless the cluster's settings say so. */
  private static void compileAllQueries() {
    SparkSession spark = TestSpark.session();
    Codegen.turnOn(spark);
    spark.sparkContext().conf().set(WHOLE_STAGE, "true");
  }

  @AfterEach
  void leaveCompilingToTheJobs() {
    TestSpark.session().sparkContext().conf().remove(WHOLE_STAGE);
  }

  private static Map<String, Object> naiveRow(
      List<Event> own, String user, LocalDate date, List<String> operations) {
    Map<String, Object> row = new HashMap<>(Map.of("entity_id", user, "as_of_date", date));
    for (int i = 0; i < operations.size(); i++) {
      for (int days : WINDOWS) {
        String suffix = i + (days == Integer.MAX_VALUE ? "" : "_" + days + "d");
        List<Event> window = within(own, date, days);
        Naive naive = OPERATIONS.get(operations.get(i));
        row.put("all" + suffix, naive.of(window, date));
        row.put(
            "buy" + suffix,
            naive.of(window.stream().filter(e -> e.kind().equals("buy")).toList(), date));
      }
    }
    return row;
  }

  // Two thirds of the events fall in the first or last millisecond of a day.
  private static List<Event> events(Random random, ZoneId zone, LocalDate first) {
    List<Event> events = new ArrayList<>();
    for (int user = 10; user < 30; user++) {
      double rate = user == 10 ? 1 : random.nextDouble() * 0.8;
      for (LocalDate day :
          first.datesUntil(first.plusDays(DAYS)).filter(d -> random.nextDouble() < rate).toList()) {
        Instant start = day.atStartOfDay(zone).toInstant();
        Instant end = day.plusDays(1).atStartOfDay(zone).toInstant().minusMillis(1);
        List<Instant> times =
            new ArrayList<>(List.of(start, start.plusSeconds(random.nextInt(1, 80_000)), end));
        Collections.shuffle(times, random);
        for (Instant time : times.subList(0, random.nextInt(1, 4))) {
          // Quarters add up exactly in any order.
          Double amount =
              random.nextInt(4) == 0 ? null : Double.valueOf(random.nextInt(-8, 12) / 4.0);
          events.add(
              new Event("u" + user, time, day, random.nextBoolean() ? "buy" : "look", amount));
        }
      }
    }
    events.sort(Comparator.comparing(Event::time));
    return events;
  }

  private static List<Event> within(List<Event> events, LocalDate date, int days) {
    return events.stream()
        .filter(e -> !e.day().isAfter(date) && ChronoUnit.DAYS.between(e.day(), date) < days)
        .toList();
  }

  private static Set<String> users(List<Event> events) {
    return events.stream().map(Event::user).collect(Collectors.toCollection(TreeSet::new));
  }

  private static java.util.stream.DoubleStream amounts(List<Event> events) {
    return events.stream().map(Event::amount).filter(Objects::nonNull).mapToDouble(a -> a);
  }

  private static java.util.stream.DoubleStream ages(List<Event> events, LocalDate date) {
    return events.stream().mapToDouble(e -> (double) ChronoUnit.DAYS.between(e.day(), date));
  }

  private static double longestRun(List<Event> events) {
    Set<LocalDate> days = events.stream().map(Event::day).collect(Collectors.toSet());
    return days.stream()
        .mapToLong(day -> Stream.iterate(day, days::contains, d -> d.plusDays(1)).count())
        .mapToDouble(n -> (double) n)
        .max()
        .orElse(0);
  }

  private static Double boxed(OptionalDouble value) {
    return value.isPresent() ? value.getAsDouble() : null;
  }
}
