package io.churnline.model.data;

import io.churnline.pipeline.columns.FeatureInfo;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Row;

/**
 * The quantities that a model reads: the features, then any totals of them. Each is one double. A
 * missing value is NaN, and a category is the index of its level.
 */
public record Inputs(List<Input> all) implements Serializable {
  /** A level that was rare in training, or never seen. */
  public static final int OTHER_LEVEL = -1;

  // Larger numbers overflow the floats that trees split on.
  private static final double LARGEST = 1e30;

  /**
   * @param levels a category's common values
   * @param parts for a total, the inputs that it adds up; empty for a feature
   */
  public record Input(FeatureInfo info, List<String> levels, List<Integer> parts)
      implements Serializable {
    public boolean total() {
      return !parts.isEmpty();
    }
  }

  public Input get(int input) {
    return all.get(input);
  }

  public int size() {
    return all.size();
  }

  /** The position of the feature of this name, or -1. */
  public int indexOf(String name) {
    return all.stream().map(input -> input.info().name()).toList().indexOf(name);
  }

  /** The columns that a row must start with, in order. */
  public List<FeatureInfo> features() {
    return all.stream().filter(input -> !input.total()).map(Input::info).toList();
  }

  /** Turns rows that start with {@link #features} into values. */
  public Function<Row, double[]> reader() {
    List<Map<String, Integer>> codes = new ArrayList<>();
    for (Input input : all) {
      Map<String, Integer> byLevel = new HashMap<>();
      input.levels().forEach(level -> byLevel.put(level, byLevel.size()));
      codes.add(byLevel);
    }
    return row -> {
      double[] values = new double[all.size()];
      for (int i = 0; i < values.length; i++) {
        Input input = all.get(i);
        if (input.total()) {
          values[i] = sum(values, input.parts());
        } else if (row.isNullAt(i)) {
          values[i] = Double.NaN;
        } else if (input.info().categorical()) {
          values[i] = codes.get(i).getOrDefault(row.getString(i), OTHER_LEVEL);
        } else {
          values[i] = usable(row.getDouble(i));
        }
      }
      return values;
    };
  }

  private static double usable(double number) {
    // Adding zero turns -0.0 into 0.0, which would otherwise sort as a value of its own.
    return Double.isFinite(number)
        ? Math.max(-LARGEST, Math.min(LARGEST, number)) + 0.0
        : Double.NaN;
  }

  private static double sum(double[] values, List<Integer> parts) {
    double sum = 0;
    for (int part : parts) {
      sum += values[part];
    }
    return sum;
  }
}
