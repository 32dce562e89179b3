package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A threshold, a calibration or an interval always suits the rows that it was fitted to. So each
 * validation row is judged by one that was fitted to other customers, and where possible to other
 * dates.
 */
final class CrossFitting {
  // Either way, each fit has about half of the rows. Larger shares would pool five thresholds
  // that are nearly the best, and their mix has a higher F1 than any one of them.
  private static final int GROUPS_OF_ONE_DATE = 2;
  private static final int GROUPS_OVER_TIME = 5;

  private CrossFitting() {}

  /** For each row, what {@code fit} makes of the scores of rows unlike it. */
  static <T> List<T> of(
      double[] scores, List<Example> rows, BiFunction<double[], List<Example>, T> fit) {
    int[] days = Example.days(rows);
    int halves = Math.min(2, days.length);
    int groups = halves == 1 ? GROUPS_OF_ONE_DATE : GROUPS_OVER_TIME;
    int middle = days[days.length / 2];
    int[] group =
        rows.stream().mapToInt(row -> Math.floorMod(row.customer() >> 8, groups)).toArray();
    int[] half = rows.stream().mapToInt(row -> row.day() < middle ? 1 : 0).toArray();

    List<T> fitted = new ArrayList<>();
    for (int cell = 0; cell < halves * groups; cell++) {
      int ownGroup = cell % groups;
      int ownHalf = cell / groups;
      IntPredicate unlike = i -> group[i] != ownGroup && (halves == 1 || half[i] != ownHalf);
      int[] others = IntStream.range(0, rows.size()).filter(unlike).toArray();
      fitted.add(
          others.length == 0
              ? fit.apply(scores, rows)
              : fit.apply(
                  IntStream.of(others).mapToDouble(i -> scores[i]).toArray(),
                  IntStream.of(others).mapToObj(rows::get).toList()));
    }
    return IntStream.range(0, rows.size())
        .mapToObj(i -> fitted.get(half[i] * groups + group[i]))
        .toList();
  }
}
