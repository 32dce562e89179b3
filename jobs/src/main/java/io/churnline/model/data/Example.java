package io.churnline.model.data;

import io.churnline.model.metrics.ScoreCounts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * One labelled row. Hashes stand in for the id, so that nothing depends on the order of the input.
 *
 * @param customer a hash of the customer's id
 * @param key a hash of the id and the as-of date
 * @param day the as-of date in days since 1970, or 0 where there is no time axis
 * @param values as {@link Inputs#reader} gives them
 * @param weight how many of the cohort's rows it stands for, at least 1. Whatever describes the
 *     cohort must count it so: churners may be drawn more often, and a campaign removes rows
 */
@SuppressWarnings("ArrayRecordComponent")
public record Example(
    long customer, long key, int day, double label, double[] values, double weight)
    implements Serializable {

  public static double[] weights(List<Example> rows) {
    return rows.stream().mapToDouble(Example::weight).toArray();
  }

  /** The churn rate, or the mean amount, of the rows that these stand for. */
  public static double meanLabel(List<Example> rows) {
    return Stats.mean(labels(rows), weights(rows));
  }

  /** How these scores of the rows rank their churners. */
  public static ScoreCounts counts(double[] scores, List<Example> rows) {
    return ScoreCounts.of(scores, labels(rows), weights(rows));
  }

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

  /** Their as-of dates, oldest first. */
  public static int[] days(List<Example> rows) {
    return rows.stream().mapToInt(Example::day).distinct().sorted().toArray();
  }

  public static long customers(List<Example> rows) {
    return rows.stream().mapToLong(Example::customer).distinct().count();
  }

  /** As many customers of one weight would tell as much as these do (Kish). */
  public static double effectiveCustomers(List<Example> rows) {
    Collection<Double> each =
        rows.stream()
            .collect(
                Collectors.groupingBy(Example::customer, Collectors.summingDouble(Example::weight)))
            .values();
    double sum = each.stream().mapToDouble(weight -> weight).sum();
    return sum * sum / each.stream().mapToDouble(weight -> weight * weight).sum();
  }

  /**
   * How many times the variance of a comparison of the classes exceeds that among as many
   * independent rows as these stand for.
   */
  public static double repeats(List<Example> rows) {
    double actual = 0;
    double independent = 0;
    for (List<Example> alike :
        rows.stream().collect(Collectors.partitioningBy(row -> row.label() > 0)).values()) {
      if (!alike.isEmpty()) {
        actual += 1 / effectiveCustomers(alike);
        independent += 1 / StatUtils.sum(weights(alike));
      }
    }
    return rows.isEmpty() ? 1 : actual / independent;
  }

  /** At most this many rows that count alike: each comes about as often as its weight says. */
  public static List<Example> resampled(List<Example> rows, int most) {
    if (rows.stream().allMatch(row -> row.weight == rows.get(0).weight)) {
      return spread(rows, most);
    }
    double step = StatUtils.sum(weights(rows)) / most;
    List<Example> drawn = new ArrayList<>();
    double passed = 0;
    for (Example row : rows) {
      passed += row.weight;
      while ((drawn.size() + 0.5) * step < passed) {
        drawn.add(row);
      }
    }
    return drawn;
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
