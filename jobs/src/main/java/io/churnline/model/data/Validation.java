package io.churnline.model.data;

import io.churnline.pipeline.Pipeline;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * How the sample is split into rows to fit on and rows to judge by.
 *
 * @param overTime true when the rows to judge by are later than the rows to fit on
 */
public record Validation(List<Fold> folds, boolean overTime, String description) {
  private static final int USUAL_FOLDS = 5;
  private static final int LEAST_PER_CLASS = 5;
  private static final int LEAST_AMOUNTS = 20;
  private static final double LATEST_SHARE = 0.2;

  // More folds than it takes to judge on this many rows cost time and change no choice.
  private static final int ENOUGH_ROWS = 10_000;
  private static final int ENOUGH_CHURNERS = 500;

  public record Fold(List<Example> training, List<Example> validation) {}

  /**
   * @param folds null for the usual number
   */
  public static Validation plan(List<Example> rows, Pipeline pipeline, Integer folds)
      throws NothingToLearnException {
    if (pipeline.forecasts()) {
      Validation later = overTime(rows, pipeline, Objects.requireNonNullElse(folds, 1));
      if (later != null) {
        return later;
      }
    }
    Validation split = byCustomer(rows, pipeline, folds);
    String why = ", split by customer: history is too short to validate on later dates";
    return pipeline.forecasts()
        ? new Validation(split.folds, false, split.description + why)
        : split;
  }

  /** Every fold's rows to judge by, one fold after the other. */
  public List<Example> rows() {
    return folds.stream().flatMap(fold -> fold.validation().stream()).toList();
  }

  /** Rows that the first fold is fitted on: enough to measure how closely a model fits them. */
  public List<Example> someTrainingRows() {
    return Example.spread(folds.get(0).training(), ENOUGH_ROWS / 2);
  }

  /** The rows of the dates that a longer history would be validated on. */
  public static List<Example> latest(List<Example> rows) {
    int[] days = Example.days(rows);
    int from = days[(int) (days.length * (1 - LATEST_SHARE))];
    return where(rows, row -> row.day() >= from);
  }

  /** Validates on the latest dates, on fewer if too little is left to fit on; null if on none. */
  private static Validation overTime(List<Example> rows, Pipeline pipeline, int windows) {
    int[] days = Example.days(rows);
    int gap = pipeline.window().days() + pipeline.window().grace();
    double share = Objects.requireNonNullElse(pipeline.train().holdout(), LATEST_SHARE);
    int wanted = Math.min(days.length, Math.max(windows, (int) Math.round(days.length * share)));
    for (int latest = wanted; latest >= 1; latest--) {
      int first = days.length - latest;
      int count = Math.min(windows, latest);
      List<Fold> folds = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        int from = days[first + i * latest / count];
        int to = days[first + (i + 1) * latest / count - 1];
        // With a horizon of 14 and a grace of 7, the label of March 1 is known on March 22.
        folds.add(
            new Fold(
                where(rows, row -> row.day() + gap <= from),
                where(rows, row -> row.day() >= from && row.day() <= to)));
      }
      Validation plan = new Validation(folds, true, describeDates(days, first, gap));
      List<Example> training = folds.get(0).training();
      if (training.size() * (latest == 1 ? 2 : 1) >= plan.rows().size()
          && hasEnough(training, pipeline)
          && hasEnough(plan.rows(), pipeline)) {
        return plan;
      }
    }
    return null;
  }

  private static String describeDates(int[] days, int first, int gap) {
    LocalDate from = LocalDate.ofEpochDay(days[first]);
    LocalDate to = LocalDate.ofEpochDay(days[days.length - 1]);
    String dates = from.equals(to) ? "as-of date " + to : "as-of dates " + from + " to " + to;
    return dates + ", fitted on dates at least " + gap + " days earlier";
  }

  private static Validation byCustomer(List<Example> rows, Pipeline pipeline, Integer asked)
      throws NothingToLearnException {
    Map<Long, Double> strata = new HashMap<>();
    rows.forEach(row -> strata.merge(row.customer(), row.label(), Math::max));
    Double holdout = asked == null ? pipeline.train().holdout() : null;
    int count = Objects.requireNonNullElse(asked, USUAL_FOLDS);
    boolean churn = pipeline.predictsProbability();
    if (holdout == null) {
      requireEnough(rows, churn, count, count + " folds");
    } else {
      requireEnough(rows, churn, (int) Math.ceil(1 / Math.min(holdout, 1 - holdout)), "a hold-out");
    }
    // Customers are lined up by label and dealt out in turn, so each fold gets its share of each.
    Map<Long, Integer> places = new HashMap<>();
    strata.keySet().stream()
        .sorted(Comparator.<Long, Double>comparing(strata::get).thenComparing(Long::compare))
        .forEachOrdered(customer -> places.put(customer, places.size()));
    if (holdout != null) {
      Fold fold = fold(rows, places, at -> (int) ((at + 1) * holdout) > (int) (at * holdout));
      String share = Words.format("%.0f%%", 100 * holdout);
      return new Validation(List.of(fold), false, "a stratified hold-out of " + share);
    }
    int run = asked != null ? count : Math.min(count, foldsNeeded(rows, churn, count));
    List<Fold> folds =
        IntStream.range(0, run).mapToObj(i -> fold(rows, places, at -> at % count == i)).toList();
    return new Validation(
        folds, false, (run < count ? run + " of " : "") + count + " stratified folds");
  }

  private static int foldsNeeded(List<Example> rows, boolean churn, int count) {
    double share = (double) ENOUGH_ROWS / rows.size();
    if (churn) {
      share = Math.max(share, (double) ENOUGH_CHURNERS / where(rows, r -> r.label() > 0).size());
    }
    return (int) Math.ceil(count * share);
  }

  private static Fold fold(List<Example> rows, Map<Long, Integer> places, IntPredicate heldOut) {
    Predicate<Example> judged = row -> heldOut.test(places.get(row.customer()));
    return new Fold(where(rows, judged.negate()), where(rows, judged));
  }

  private static void requireEnough(List<Example> rows, boolean churn, int folds, String split)
      throws NothingToLearnException {
    if (!churn) {
      require(Example.customers(rows), Math.max(folds, LEAST_AMOUNTS), "rows", split);
      return;
    }
    int least = Math.max(folds, LEAST_PER_CLASS);
    require(Example.customers(where(rows, row -> row.label() > 0)), least, "churners", split);
    require(Example.customers(where(rows, r -> r.label() <= 0)), least, "who stayed", split);
  }

  private static void require(long found, int least, String what, String split)
      throws NothingToLearnException {
    if (found < least) {
      throw new NothingToLearnException(
          "there are too few %s for %s: %s, where at least %s are needed"
              .formatted(what, split, found, least));
    }
  }

  private static boolean hasEnough(List<Example> rows, Pipeline pipeline) {
    if (!pipeline.predictsProbability()) {
      // Steady customers may have no amount of 0 at all.
      return Example.customers(where(rows, row -> row.label() != 0)) >= LEAST_PER_CLASS
          && Example.customers(rows) >= 2 * LEAST_PER_CLASS;
    }
    return Example.customers(where(rows, row -> row.label() > 0)) >= LEAST_PER_CLASS
        && Example.customers(where(rows, row -> row.label() <= 0)) >= LEAST_PER_CLASS;
  }

  private static List<Example> where(List<Example> rows, Predicate<Example> test) {
    return rows.stream().filter(test).toList();
  }
}
