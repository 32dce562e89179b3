package io.churnline.pipeline.time;

import java.time.LocalDate;
import java.util.List;

/** The as-of dates that a job is run for, both ends included. */
public record Dates(LocalDate from, LocalDate to) {
  public static Dates of(LocalDate date) {
    return new Dates(date, date);
  }

  public List<LocalDate> each() {
    return from.datesUntil(to.plusDays(1)).toList();
  }

  public boolean contains(LocalDate date) {
    return !date.isBefore(from) && !date.isAfter(to);
  }

  /** The flags that ask for these dates. */
  public String asFlags() {
    return from.equals(to) ? "--date " + to : "--from " + from + " --to " + to;
  }
}
