package io.churnline.pipeline.time;

import java.time.LocalDate;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Which as-of dates have a label that can be trusted, and which a training learns from.
 *
 * @param activity the coverage of each source whose records show a customer to be active
 * @param outcomes that of a separate log of churn events, if there is one
 * @param daysWithRows of any source
 * @param history how many days of as-of dates a model learns from
 * @param billing where labels come from periods; the coverage of activity then decides none
 * @param outages those of each log that labels are made from
 */
public record AsOfCalendar(
    LabelWindow window,
    List<Coverage> activity,
    Optional<Coverage> outcomes,
    NavigableSet<LocalDate> daysWithRows,
    int history,
    Optional<ExportReach> billing,
    List<Outages> outages) {
  private static final int FEWEST_DATES_WITH_USAGE = 4;

  /** Whether the label of {@code asOfDate} is known, and still believed, on {@code today}. */
  public boolean mature(LocalDate asOfDate, LocalDate today) {
    return maturedBy(asOfDate, today)
        && outages.stream().noneMatch(log -> log.turnOutToSpoil(asOfDate, window.days(), today));
  }

  /**
   * Whether it could be made on this day or an earlier one. A later day never takes that back, so
   * the stored labels serve every date of a backfill.
   */
  public boolean maturedBy(LocalDate asOfDate, LocalDate today) {
    if (billing.isPresent()) {
      return billing.get().covers(window.lastDay(asOfDate), today);
    }
    return window.kind() != Timing.AHEAD
        || (outcomes.map(log -> reaches(log, window.lastDay(asOfDate), today)).orElse(true)
            && activity.stream().allMatch(source -> source.covers(asOfDate, window.days(), today))
            && outages.stream().noneMatch(log -> log.spoil(asOfDate, window.days(), today)));
  }

  /** The share of the usual records that the label of this date has, after outages. */
  public double recordedShare(LocalDate asOfDate) {
    return 1 - outages.stream().mapToDouble(log -> log.lossIn(asOfDate, window.days())).sum();
  }

  /**
   * The newest mature as-of date, and a fixed grid of weeks before it, whose features every later
   * training can use again.
   *
   * @param trusted false for a date that a failed gate spoils
   */
  public NavigableSet<LocalDate> exampleDates(LocalDate today, Predicate<LocalDate> trusted) {
    NavigableSet<LocalDate> dates = new TreeSet<>();
    LocalDate firstDay = firstActiveDay().orElse(LocalDate.MAX);
    if (firstDay.isAfter(today)) {
      return dates;
    }
    if (window.kind() != Timing.AHEAD) {
      return new TreeSet<>(Set.of(today));
    }
    // When the data has stopped, the history that counts is the last that there was.
    LocalDate newest = window.newestMature(today);
    LocalDate last =
        billing
            .map(reach -> window.newestMature(reach.lastKnownOn(today)))
            .orElseGet(() -> Collections.min(List.of(newest, daysWithRows.floor(today))));
    for (LocalDate date : new Dates(last.minusDays(history - 1), last).each()) {
      boolean wanted = date.equals(newest) || date.toEpochDay() % window.daysBetweenExamples() == 0;
      if (wanted && !date.isBefore(firstDay) && mature(date, today) && trusted.test(date)) {
        dates.add(date);
      }
    }
    // Billing often goes back further than the logs. Everybody would look silent in those years.
    return firstLoggedDay()
        .map(day -> dates.tailSet(day, true))
        .filter(logged -> logged.size() >= FEWEST_DATES_WITH_USAGE)
        .orElse(dates);
  }

  public Optional<LocalDate> firstActiveDay() {
    return billing.map(ExportReach::firstStart).or(this::firstLoggedDay);
  }

  private Optional<LocalDate> firstLoggedDay() {
    return activity.stream()
        .flatMap(source -> source.days().stream().limit(1))
        .min(Comparator.naturalOrder());
  }

  // A log of cancellations alone is quiet on most days; it only has to have got that far.
  private static boolean reaches(Coverage log, LocalDate day, LocalDate today) {
    LocalDate last = log.days().floor(today);
    return last != null && (log.gapsAreNormal() || !last.isBefore(day));
  }
}
