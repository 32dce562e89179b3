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
import java.util.Optional;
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
  private static final double LATEST_SHARE = 0.2;

  // More folds than it takes to judge on this many rows cost time and change no choice.
  private static final int ENOUGH_ROWS = 10_000;

  public record Fold(List<Example> training, List<Example> validation) {}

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

  /** Validates on the latest dates, on fewer if too little is left to fit on; empty if on none. */
  public static Optional<Validation> overTime(
      List<Example> rows, Pipeline pipeline, Labels labels, int windows) {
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
          && labels.areEnough(training)
          && labels.areEnough(plan.rows())) {
        return Optional.of(plan);
      }
    }
    return Optional.empty();
  }

  private static String describeDates(int[] days, int first, int gap) {
    LocalDate from = LocalDate.ofEpochDay(days[first]);
    LocalDate to = LocalDate.ofEpochDay(days[days.length - 1]);
    String dates = from.equals(to) ? "as-of date " + to : "as-of dates " + from + " to " + to;
    return dates + ", fitted on dates at least " + gap + " days earlier";
  }

  /**
   * @param asked how many folds; null for the usual number
   */
  public static Validation byCustomer(
      List<Example> rows, Pipeline pipeline, Labels labels, Integer asked)
      throws NothingToLearnException {
    Map<Long, Double> strata = new HashMap<>();
    rows.forEach(row -> strata.merge(row.customer(), row.label(), Math::max));
    Double holdout = asked == null ? pipeline.train().holdout() : null;
    int count = Objects.requireNonNullElse(asked, USUAL_FOLDS);
    if (holdout == null) {
      labels.requireEnough(rows, count, count + " folds");
    } else {
      labels.requireEnough(rows, (int) Math.ceil(1 / Math.min(holdout, 1 - holdout)), "a hold-out");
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
    double needed = Math.max((double) ENOUGH_ROWS / rows.size(), labels.shareToJudgeBy(rows));
    int run = asked != null ? count : Math.min(count, (int) Math.ceil(count * needed));
    List<Fold> folds =
        IntStream.range(0, run).mapToObj(i -> fold(rows, places, at -> at % count == i)).toList();
    return new Validation(
        folds, false, (run < count ? run + " of " : "") + count + " stratified folds");
  }

  private static Fold fold(List<Example> rows, Map<Long, Integer> places, IntPredicate heldOut) {
    Predicate<Example> judged = row -> heldOut.test(places.get(row.customer()));
    return new Fold(where(rows, judged.negate()), where(rows, judged));
  }

  /** Unless the rows are of at least this many customers. */
  static void require(List<Example> rows, int least, String what, String split)
      throws NothingToLearnException {
    long found = Example.customers(rows);
    if (found < least) {
      throw new NothingToLearnException(
          "there are too few %s for %s: %s, where at least %s are needed"
              .formatted(what, split, found, least));
    }
  }

  static List<Example> where(List<Example> rows, Predicate<Example> test) {
    return rows.stream().filter(test).toList();
  }
}
