package io.churnline.job.quality;

import io.churnline.lake.Stamps.MatchedDay;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;

/**
 * Days on which a source goes on, but has nearly none of the customers that it used to have. An id
 * counts only if it was a customer's before that day, so the old days of a log of leads look like
 * its newest.
 *
 * @param days those with records
 * @param ongoing whether no later day has records
 * @param ids summed over the days, as are the {@code known} among them and those {@code expected}
 */
public record IdBreak(
    List<LocalDate> days, boolean ongoing, long ids, long known, double expected) {
  private static final int RECENT_DAYS = 28;
  private static final int FEWEST_DAYS = 7;
  private static final double LEAST_OF_USUAL = 0.1;
  // Fewer may all be missing by chance.
  private static final int FEWEST_EXPECTED = 20;

  /** Each is judged by its own days and earlier ones alone. */
  public static List<IdBreak> in(
      NavigableMap<LocalDate, MatchedDay> counts, Collection<LocalDate> accepted) {
    List<IdBreak> breaks = new ArrayList<>();
    List<MatchedDay> usual = new ArrayList<>();
    List<LocalDate> days = new ArrayList<>();
    double expected = 0;
    // A log that has had only prospects for a weekend may have so again.
    int longestPause = 0;
    for (Map.Entry<LocalDate, MatchedDay> day : counts.entrySet()) {
      double due = expected(usual, day.getValue().ids());
      boolean lacking = known(day.getValue()) < LEAST_OF_USUAL * due;
      if (lacking) {
        days.add(day.getKey());
        expected += due;
        if (day.getKey().isBefore(counts.lastKey()) && !accepted.contains(days.get(0))) {
          continue;
        }
      }
      if (usual.size() >= FEWEST_DAYS
          && expected >= FEWEST_EXPECTED
          && days.size() > longestPause) {
        breaks.add(
            new IdBreak(
                List.copyOf(days),
                lacking && !accepted.contains(days.get(0)),
                days.stream().mapToLong(each -> counts.get(each).ids()).sum(),
                days.stream().mapToLong(each -> known(counts.get(each))).sum(),
                expected));
      }
      if (lacking) {
        usual.clear(); // What was accepted is usual from now on.
      } else if (days.size() < FEWEST_DAYS) {
        longestPause = Math.max(longestPause, days.size());
      }
      days.forEach(each -> usual.add(counts.get(each)));
      if (!lacking) {
        usual.add(day.getValue());
      }
      days.clear();
      expected = 0;
    }
    return breaks;
  }

  private static long known(MatchedDay day) {
    return Objects.requireNonNullElse(day.ever(), day.known());
  }

  // Neither a quiet day nor a flood of prospects is a loss, and a newsletter's day is not usual.
  private static double expected(List<MatchedDay> usual, long ids) {
    List<MatchedDay> recent = usual.subList(Math.max(0, usual.size() - RECENT_DAYS), usual.size());
    List<MatchedDay> plain =
        recent.stream()
            .sorted(Comparator.comparingLong(MatchedDay::known))
            .limit(recent.size() - recent.size() / 4)
            .toList();
    double known = plain.stream().mapToLong(MatchedDay::known).sum();
    return known == 0
        ? 0
        : Math.min(
            known / plain.size(), ids * known / plain.stream().mapToLong(MatchedDay::ids).sum());
  }

  public LocalDate first() {
    return days.get(0);
  }

  public LocalDate last() {
    return days.get(days.size() - 1);
  }

  /** The finding and the remedy. */
  public String describe(String source, String main) {
    return Words.format(
        "%s knows %,d of its %s of %s, where earlier days suggest %,d or more. If the ids have changed form, give sources.%s those of %s again. If it now holds other people, list %s under quality.accept",
        main,
        known,
        Words.counted(ids, "id"),
        Words.dates(days),
        Math.round(expected),
        source,
        main,
        first());
  }
}
