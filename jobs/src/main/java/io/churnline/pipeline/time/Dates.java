package io.churnline.pipeline.time;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;

/** The as-of dates that a job is run for, both ends included. */
public record Dates(LocalDate from, LocalDate to) {
  public static Dates of(LocalDate date) {
    return new Dates(date, date);
  }

  /** The unbroken stretches of these dates, which are in order. */
  public static List<Dates> stretches(List<LocalDate> dates) {
    List<Dates> stretches = new ArrayList<>();
    for (LocalDate date : dates) {
      int last = stretches.size() - 1;
      if (last >= 0 && stretches.get(last).to().plusDays(1).equals(date)) {
        stretches.set(last, new Dates(stretches.get(last).from(), date));
      } else {
        stretches.add(of(date));
      }
    }
    return stretches;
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
