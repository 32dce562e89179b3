package io.churnline.testing;

import java.time.LocalDate;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Simulated input for tests of the gates. Days count from March 1, 2025, which is day 1. */
public final class Feeds {
  private Feeds() {}

  public static LocalDate day(int number) {
    return LocalDate.of(2025, 3, 1).plusDays(number - 1);
  }

  /** A CSV file with the rows from 1 to {@code count}. */
  public static String csv(String header, int count, IntFunction<String> row) {
    return header + "\n" + rows(count, row);
  }

  public static String rows(int count, IntFunction<String> row) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(number -> row.apply(number) + "\n")
        .collect(Collectors.joining());
  }

  /** The columns user and at, with so many customers on each day. */
  public static String log(int days, ToIntFunction<LocalDate> customers) {
    return "user,at\n"
        + IntStream.rangeClosed(1, days)
            .mapToObj(Feeds::day)
            .map(day -> rows(customers.applyAsInt(day), user -> "u" + user + "," + day + " 10:00"))
            .collect(Collectors.joining());
  }

  public static boolean isWeekend(LocalDate day) {
    return day.getDayOfWeek().getValue() > 5;
  }
}
