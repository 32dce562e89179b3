package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Sets the level of all risks on the latest dates: on those since the churn rate last changed. */
public final class ChurnLevel {
  // In standard errors. Every date is tried as that of a change.
  private static final double CLEAR_CHANGE = 3;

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
    NavigableMap<Integer, Leavers> days = new TreeMap<>();
    for (int i = 0; i < risks.length; i++) {
      Example row = rows.get(i);
      double left = row.weight() * row.label();
      Leavers one =
          new Leavers(
              left,
              row.weight() * risks[i],
              row.weight(),
              left * row.weight(),
              days.containsKey(row.day()) ? 0 : 1);
      days.merge(row.day(), one, Leavers::plus);
    }
    List<Example> churners = rows.stream().filter(row -> row.label() > 0).toList();
    double repeats = churners.size() / Math.max(1.0, (double) Example.customers(churners));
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
    for (int day : days.tailMap(days.firstKey(), false).keySet()) {
      Leavers before =
          days.headMap(day, false).values().stream().reduce(Leavers.NONE, Leavers::plus);
      Leavers since = days.tailMap(day, true).values().stream().reduce(Leavers.NONE, Leavers::plus);
      double overlap = Math.min(repeats, Math.min(before.dates, since.dates));
      double errors = Math.sqrt(since.squaredErrorsFrom(before) / Math.max(overlap, dispersion));
      // Without a leaver there is no level to set.
      if (errors > most && since.actual > 0 && since.actual < since.rows) {
        most = errors;
        clearest = day;
      }
    }
    return clearest == days.firstKey()
        ? clearest
        : clearestChange(days.tailMap(clearest, true), repeats, dispersion);
  }
}
