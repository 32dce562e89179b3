package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sets the level of all risks on the latest dates: on those since the churn rate last changed. */
public final class ChurnLevel {
  // In standard errors. Every date is tried as that of a change.
  private static final double CLEAR_CHANGE = 3;
  private static final int WEEK = 7;

  private ChurnLevel() {}

  /**
   * @param raw the final model's scores of the rows
   * @param fixedThreshold true where it is a probability that the pipeline sets, as for profit
   */
  public static ChurnOutcome set(
      ChurnOutcome outcome, double[] raw, List<Example> rows, boolean fixedThreshold) {
    ChurnOutcome overall = outcome.levelledTo(raw, rows);
    int from = dayOfLastChange(overall.predictAll(raw), rows);
    int[] since = IntStream.range(0, raw.length).filter(i -> rows.get(i).day() >= from).toArray();
    if (since.length == raw.length) {
      return overall;
    }
    ChurnOutcome recent =
        outcome.levelledTo(
            IntStream.of(since).mapToDouble(i -> raw[i]).toArray(),
            IntStream.of(since).mapToObj(rows::get).toList());
    return fixedThreshold ? recent : recent.flaggingAs(overall);
  }

  /** Sums over the rows of some dates. */
  private record Leavers(
      double actual, double expected, double rows, double squaredWeights, int dates) {
    static final Leavers NONE = new Leavers(0, 0, 0, 0, 0);

    /** The squared gap between their ratios of actual to expected, in standard errors. */
    double squaredErrorsFrom(Leavers other) {
      Leavers both = plus(other);
      double share = expected / both.expected;
      double variance = both.squaredWeights * share * (1 - share);
      return variance > 0 ? Math.pow(actual - share * both.actual, 2) / variance : 0;
    }

    static Leavers on(Map<Integer, Leavers> days) {
      return days.values().stream().reduce(NONE, Leavers::plus);
    }

    double ratio() {
      return actual / expected;
    }

    Leavers plus(Leavers other) {
      return new Leavers(
          actual + other.actual,
          expected + other.expected,
          rows + other.rows,
          squaredWeights + other.squaredWeights,
          dates + other.dates);
    }
  }

  /** Binary segmentation of actual over expected leavers. The first day if nothing has changed. */
  public static int dayOfLastChange(double[] risks, List<Example> rows) {
    List<Example> churners = rows.stream().filter(row -> row.label() > 0).toList();
    // The copies of a campaign's control are one departure.
    Map<Long, Double> weights =
        churners.stream().collect(Collectors.toMap(Example::key, Example::weight, Double::sum));
    NavigableMap<Integer, Leavers> days = new TreeMap<>();
    for (int i = 0; i < risks.length; i++) {
      Example row = rows.get(i);
      double left = row.weight() * row.label();
      Leavers one =
          new Leavers(
              left,
              row.weight() * risks[i],
              row.weight(),
              left * weights.getOrDefault(row.key(), 0.0),
              days.containsKey(row.day()) ? 0 : 1);
      days.merge(row.day(), one, Leavers::plus);
    }
    double repeats = weights.size() / Math.max(1.0, (double) Example.customers(churners));
    return clearestChange(days, repeats, dispersion(List.copyOf(days.values())));
  }

  /**
   * How many times the variance of chance the rate moves from date to date, as with a monthly bill.
   * The largest move is left out, since it may be the change.
   */
  private static double dispersion(List<Leavers> days) {
    return IntStream.range(1, days.size())
        .mapToDouble(i -> days.get(i).squaredErrorsFrom(days.get(i - 1)))
        .sorted()
        .limit(Math.max(0, days.size() - 2))
        .average()
        .orElse(1);
  }

  /**
   * @param repeats on how many dates one departure makes a label
   */
  private static int clearestChange(
      NavigableMap<Integer, Leavers> days, double repeats, double dispersion) {
    int clearest = days.firstKey();
    double most = CLEAR_CHANGE;
    for (int day : days.headMap(days.lastKey() - WEEK, true).keySet().stream().skip(1).toList()) {
      Leavers before = Leavers.on(days.headMap(day));
      Leavers since = Leavers.on(days.tailMap(day));
      double overlap = Math.min(repeats, Math.min(before.dates, since.dates));
      double errors = Math.sqrt(since.squaredErrorsFrom(before) / Math.max(overlap, dispersion));
      // Without a leaver there is no level to set.
      if (errors > most && since.actual > 0 && since.actual < since.rows) {
        most = errors;
        clearest = day;
      }
    }
    if (clearest == days.firstKey()) {
      return clearest;
    }
    int later = clearestChange(days.tailMap(clearest, true), repeats, dispersion);
    return later > clearest || lasts(days, clearest) ? later : days.firstKey();
  }

  /**
   * One odd week is no new rate. So at least half of the change must show without the latest week,
   * and also on the latest date.
   */
  private static boolean lasts(NavigableMap<Integer, Leavers> days, int from) {
    double old = Leavers.on(days.headMap(from)).ratio();
    double change = Leavers.on(days.tailMap(from)).ratio() - old;
    return Stream.of(
            Leavers.on(days.subMap(from, true, days.lastKey() - WEEK, true)),
            days.lastEntry().getValue())
        .allMatch(part -> (part.ratio() - old) / change >= 0.5);
  }
}
