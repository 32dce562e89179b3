package io.churnline.model.data;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * One labelled row. Hashes stand in for the id, so that nothing depends on the order of the input.
 *
 * @param customer a hash of the customer's id
 * @param key a hash of the id and the as-of date
 * @param day the as-of date in days since 1970, or 0 where there is no time axis
 * @param values as {@link Inputs#reader} gives them
 */
@SuppressWarnings("ArrayRecordComponent")
public record Example(long customer, long key, int day, double label, double[] values) {
  public static double[] labels(List<Example> rows) {
    return rows.stream().mapToDouble(Example::label).toArray();
  }

  public static double[] column(List<Example> rows, int input) {
    double[] column = new double[rows.size()];
    for (int i = 0; i < column.length; i++) {
      column[i] = rows.get(i).values[input];
    }
    return column;
  }

  public static long customers(List<Example> rows) {
    return rows.stream().mapToLong(Example::customer).distinct().count();
  }

  /** Rows per customer in the class with fewer customers, which limits what the rows can show. */
  public static double repeats(List<Example> rows) {
    return rows.stream().collect(Collectors.groupingBy(row -> row.label() > 0)).values().stream()
        .min(Comparator.comparingLong(Example::customers))
        .map(rarer -> (double) rarer.size() / customers(rarer))
        .orElse(1.0);
  }

  /** At most this many rows, evenly spread over the list. */
  public static List<Example> spread(List<Example> rows, int most) {
    if (rows.size() <= most) {
      return rows;
    }
    return LongStream.range(0, most)
        .mapToObj(i -> rows.get((int) (i * rows.size() / most)))
        .toList();
  }
}
