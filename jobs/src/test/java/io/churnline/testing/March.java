package io.churnline.testing;

import java.time.LocalDate;

/** Short names for the dates of the tests. */
public final class March {
  private March() {}

  /** That day of March 2025. Day 0 is the last of February. */
  public static LocalDate march(int day) {
    return LocalDate.of(2025, 3, 1).plusDays(day - 1L);
  }
}
