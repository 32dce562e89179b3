package io.churnline.job.report.facts;

import io.churnline.model.data.Stats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Pearson's correlation of every two numeric features that vary.
 *
 * @param rows how many were sampled
 */
public record Correlations(List<String> names, List<List<Double>> matrix, int rows) {
  public static final double NEAR_DUPLICATE = 0.98;

  // Over fewer, chance alone makes features look alike: any two points lie on a line.
  private static final int LEAST_PAIRS = 30;

  public record Pair(String first, String second, double correlation) {}

  static Correlations of(Map<String, double[]> columns, int rows) {
    List<String> names =
        columns.keySet().stream()
            .filter(name -> Stats.correlation(columns.get(name), columns.get(name)) > 0)
            .toList();
    Double[][] matrix = new Double[names.size()][names.size()];
    for (int i = 0; i < names.size(); i++) {
      for (int j = 0; j <= i; j++) {
        matrix[i][j] = correlation(columns.get(names.get(i)), columns.get(names.get(j)));
        matrix[j][i] = matrix[i][j];
      }
    }
    return new Correlations(names, Arrays.stream(matrix).map(List::of).toList(), rows);
  }

  private static double correlation(double[] x, double[] y) {
    long pairs =
        IntStream.range(0, x.length)
            .filter(i -> !Double.isNaN(x[i]) && !Double.isNaN(y[i]))
            .limit(LEAST_PAIRS)
            .count();
    return pairs < LEAST_PAIRS ? Double.NaN : Stats.correlation(x, y);
  }

  /** NaN where too few rows have both. */
  public double between(String first, String second) {
    return matrix.get(names.indexOf(first)).get(names.indexOf(second));
  }

  /** The closest first. */
  public List<Pair> nearDuplicates() {
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      for (int j = i + 1; j < names.size(); j++) {
        if (Math.abs(matrix.get(i).get(j)) >= NEAR_DUPLICATE) {
          pairs.add(new Pair(names.get(i), names.get(j), matrix.get(i).get(j)));
        }
      }
    }
    pairs.sort(Comparator.comparingDouble(pair -> -Math.abs(pair.correlation())));
    return pairs;
  }
}
