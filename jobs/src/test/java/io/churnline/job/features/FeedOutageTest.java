package io.churnline.job.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Simulated shoppers whose habits never change, and a feed that is down for a while. */
@Tag("slow")
class FeedOutageTest {
  private static final int SHOPPERS = 500;
  private static final LocalDate FIRST = LocalDate.parse("2024-10-01");
  private static final LocalDate LAST = LocalDate.parse("2025-08-31");
  private static final String PIPELINE =
      """
      sources: {orders: {path: orders.csv, id: customer, time: day%s}}
      train: {models: [%s], history: 91, every: 30}
      """;
  private static final String SPEND = "amount: {sum: amount, horizon: %s}\n";

  private record Order(int customer, LocalDate day, int amount) {}

  @TempDir Path folder;
  private final List<Order> orders = new ArrayList<>();

  private static Predicate<LocalDate> between(String first, String last) {
    return day -> !day.isBefore(LocalDate.parse(first)) && !day.isAfter(LocalDate.parse(last));
  }

  private Shell shop(long seed, Predicate<LocalDate> closed, Predicate<LocalDate> down) {
    Random random = new Random(seed);
    StringBuilder file = new StringBuilder("customer,day,amount\n");
    for (LocalDate day : FIRST.datesUntil(LAST).filter(closed.negate()).toList()) {
      for (int customer = 0; customer < SHOPPERS; customer++) {
        if (random.nextDouble() < 0.02 * (1 + customer % 10)) {
          Order order = new Order(customer, day, 10 + random.nextInt(20));
          orders.add(order);
          if (!down.test(day)) {
            file.append("%s,%s,%s\n".formatted(customer, day, order.amount()));
          }
        }
      }
    }
    return new Shell(folder).write("orders.csv", file.toString());
  }

  /** The orders that these customers really placed in the days after their as-of date. */
  private Stream<Order> ordersOf(List<Map<String, String>> rows, int horizon) {
    LocalDate date = LocalDate.parse(rows.get(0).get("as_of_date"));
    Set<String> cohort = rows.stream().map(row -> row.get("entity_id")).collect(Collectors.toSet());
    return orders.stream()
        .filter(order -> order.day().isAfter(date) && !order.day().isAfter(date.plusDays(horizon)))
        .filter(order -> cohort.contains(Integer.toString(order.customer())));
  }

  private double spendOf(List<Map<String, String>> rows, int horizon) {
    return ordersOf(rows, horizon).mapToDouble(Order::amount).sum();
  }

  private static double sum(List<Map<String, String>> rows, String column) {
    return rows.stream().mapToDouble(row -> Double.parseDouble(row.get(column))).sum();
  }

  private static Map<String, List<Map<String, String>>> labelsByDate(Shell shell) {
    return shell.export("--table labels --from " + FIRST + " --to " + LAST).stream()
        .collect(
            Collectors.groupingBy(row -> row.get("as_of_date"), TreeMap::new, Collectors.toList()));
  }

  /** Closed on Saturdays, so that no gate holds anything back. */
  @Test
  void predictedSpendAddsUpBeforeAndAfterAnOutage() {
    Shell shell =
        shop(
                141,
                day -> day.getDayOfWeek() == DayOfWeek.SATURDAY,
                between("2025-04-20", "2025-05-03"))
            .define(
                PIPELINE.formatted(", missing_days: normal", "linear_regression")
                    + SPEND.formatted(60)
                    + "features: {use: [spend_sum_30d, spend_sum_60d, days_since_last_event]}");
    for (String date : List.of("2025-04-18", "2025-04-30", "2025-05-12", "2025-06-30")) {
      shell.expect(0, "score --catch-up --date " + date);
      List<Map<String, String>> scores = shell.export("--date " + date);
      assertThat(sum(scores, "prediction"))
          .as(date)
          .isCloseTo(spendOf(scores, 60), withinPercentage(5));
    }
  }

  /** Its counts and sums over all history, and over long windows, are still filling. */
  @Test
  void predictedSpendAddsUpInAYoungLogWithEveryDefault() {
    Shell shell =
        shop(5309, between(FIRST.toString(), "2024-12-31"), between("2025-04-20", "2025-05-03"))
            .define(
                "sources: {orders: {path: orders.csv, id: customer, time: day}}\n"
                    + SPEND.formatted(60));

    shell.expect(0, "score --catch-up --date 2025-06-30");

    List<Map<String, String>> scores = shell.export("");
    // The outage leaves seven weeks of examples.
    assertThat(sum(scores, "prediction")).isCloseTo(spendOf(scores, 60), withinPercentage(8));
  }

  @Test
  void predictedInactivityAddsUpAfterAnOutageThatWasAccepted() {
    String days =
        FIRST.datesUntil(LAST).filter(between("2025-04-21", "2025-04-25")).toList().toString();
    Shell shell =
        shop(42, day -> false, between("2025-04-21", "2025-04-25"))
            .define(
                PIPELINE.formatted("", "logistic_regression")
                    + "churn: {horizon: 14}\nquality: {accept: "
                    + days
                    + "}");
    shell.expect(0, "score --catch-up --date 2025-05-09");
    List<Map<String, String>> scores = shell.export("");
    double truth =
        scores.stream()
            .mapToDouble(
                row -> Math.pow(1 - 0.02 * (1 + Integer.parseInt(row.get("entity_id")) % 10), 14))
            .sum();
    assertThat(sum(scores, "prediction")).isCloseTo(truth, withinPercentage(10));
    assertThat(labelsByDate(shell).keySet())
        .contains("2025-04-03", "2025-04-25")
        .doesNotContain("2025-04-10", "2025-04-17");
  }

  @Test
  void aSumMakesUpForAShortOutage() {
    Shell shell =
        shop(43, day -> false, between("2025-03-04", "2025-03-05"))
            .define(PIPELINE.formatted("", "glm") + SPEND.formatted(42));
    shell.expect(0, "features --catch-up --date 2025-04-10");
    assertThat(labelsByDate(shell))
        .containsKey("2025-02-27")
        .allSatisfy(
            (date, labels) ->
                assertThat(sum(labels, "label"))
                    .isCloseTo(spendOf(labels, 42), withinPercentage(1.5)));
  }

  @Test
  void aShopThatClosesOnSaturdaysAndAtChristmasKeepsItsLabels() {
    Predicate<LocalDate> closed =
        between("2024-12-24", "2025-01-03").or(day -> day.getDayOfWeek() == DayOfWeek.SATURDAY);
    Shell shell =
        shop(44, closed, day -> false)
            .define(PIPELINE.formatted(", missing_days: normal", "glm") + SPEND.formatted(60));
    assertThat(shell.expect(0, "features --catch-up --date 2025-03-09")).doesNotContain("outage");
    assertThat(labelsByDate(shell))
        .hasSize(14)
        .allSatisfy(
            (date, labels) -> assertThat(sum(labels, "label")).isEqualTo(spendOf(labels, 60)));
  }

  @Test
  void aSchoolWhoseTermsAreShorterThanTheHorizonKeepsItsLabels() {
    Predicate<LocalDate> closed =
        between("2024-10-01", "2025-01-05")
            .or(between("2025-02-15", "2025-02-23"))
            .or(between("2025-04-05", "2025-04-21"));
    Shell shell =
        shop(46, closed, day -> false)
            .define(
                PIPELINE.formatted(", missing_days: normal", "logistic_regression")
                    + "churn: {horizon: 60}");
    shell.expect(0, "features --catch-up --date 2025-05-23");

    assertThat(labelsByDate(shell).keySet()).contains("2025-01-09", "2025-02-13", "2025-03-24");
  }

  @Test
  void dailyRunsThroughAnOutageGiveTheFeaturesOfOneBackfill() {
    Shell shell =
        shop(45, day -> false, between("2025-04-22", "2025-05-03"))
            .define(
                PIPELINE
                        .formatted(", missing_days: normal", "logistic_regression")
                        .replace("91", "7")
                    + "churn: {horizon: 3}\nfeatures: {windows: [7, all]}");
    List<String> dates = List.of("2025-04-24", "2025-04-27", "2025-05-05", "2025-05-09");
    dates.forEach(date -> shell.expect(0, "features --catch-up --date " + date));
    String lake = " --lake " + shell.path("backfilled");
    shell.expect(0, "features --catch-up --from 2025-04-24 --to 2025-05-09" + lake);
    for (String date : dates) {
      String flags = "--table features --date " + date;
      assertThat(shell.export(flags)).isNotEmpty().isEqualTo(shell.export(flags + lake));
    }
  }
}
