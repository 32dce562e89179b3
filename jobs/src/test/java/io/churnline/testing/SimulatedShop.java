package io.churnline.testing;

import java.time.LocalDate;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Simulated customers as the text of their files, for tests that go through the command line. */
public final class SimulatedShop {
  public static final int CUSTOMERS = 200;
  private static final LocalDate FIRST_DAY = LocalDate.of(2025, 1, 1);
  private static final int DAYS = 60;

  private SimulatedShop() {}

  /** Whether the customer stops buying, which every other one does some time from day 10 to 49. */
  public static boolean leaves(int customer) {
    return customer % 2 == 0;
  }

  /** user, at and amount, from January 1 to March 1, 2025. */
  public static String orders() {
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("user,at,amount\n");
    for (int day = 0; day < DAYS; day++) {
      for (int customer = 0; customer < CUSTOMERS; customer++) {
        boolean gone = leaves(customer) && day >= 10 + customer / 5;
        if (!gone && random.nextDouble() < 0.1 + 0.1 * (customer % 5)) {
          csv.append(
              "c%d,%sT10:00:00,%d\n"
                  .formatted(customer, FIRST_DAY.plusDays(day), 5 + random.nextInt(40)));
        }
      }
    }
    return csv.toString();
  }

  /** A file with one row for each customer, whose id comes first. */
  public static String table(String columns, IntFunction<String> values) {
    return IntStream.range(0, CUSTOMERS)
        .mapToObj(customer -> "c" + customer + "," + values.apply(customer))
        .collect(Collectors.joining("\n", "user," + columns + "\n", "\n"));
  }
}
