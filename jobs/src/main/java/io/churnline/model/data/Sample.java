package io.churnline.model.data;

import io.churnline.model.data.Inputs.Input;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.spark.sql.Row;

/**
 * The bounded part of the examples that the search runs on, held by the driver.
 *
 * @param distinctValues for each categorical feature, how many values it takes, rare ones included
 * @param whole the size of the table that the rows were drawn from
 * @param drawn the shares of that table that they are
 */
public record Sample(
    Inputs inputs,
    List<Example> rows,
    Map<Integer, Integer> distinctValues,
    ExampleTable.Size whole,
    Thinning drawn) {
  /** The feature that makes the trivial baseline of an event pipeline. */
  public static final String RECENCY = "days_since_last_event";

  // Wide tables get fewer rows, so that the driver's memory is bounded too.
  private static final int CELLS_PER_ROW = 140;
  private static final int USUAL_LEVELS = 1000;
  private static final int ROWS_PER_LEVEL = 100;
  private static final int MOST_LEVELS = 20_000;

  // A rarer value teaches nothing, and could identify a customer in the stored model.
  private static final int LEAST_CUSTOMERS_PER_LEVEL = 3;

  /**
   * @param totals inputs beside the features
   * @param room the share of the sample that rare churners may fill. With 0 every row has the same
   *     chance, so the weights can be passed over
   */
  public static Sample draw(
      ExampleTable table, List<FeatureInfo> features, List<Input> totals, long most, double room) {
    Thinning drawn =
        Thinning.to(
            most * CELLS_PER_ROW / Math.max(CELLS_PER_ROW, features.size()), table.size(), room);
    List<Row> rows = table.collect(drawn);
    int mostLevels =
        (int) Math.max(USUAL_LEVELS, Math.min(MOST_LEVELS, table.size().rows() / ROWS_PER_LEVEL));
    Map<Integer, Integer> distinctValues = new HashMap<>();
    Map<Integer, List<String>> levels = new HashMap<>();
    Set<Integer> pooled = new TreeSet<>();
    for (int i = 0; i < features.size(); i++) {
      if (features.get(i).categorical()) {
        Map<String, Level> seen = levels(rows, i);
        distinctValues.put(i, seen.size());
        levels.put(i, common(seen, mostLevels));
        if (levels.get(i).size() < seen.size()) {
          pooled.add(i);
        }
      }
    }
    // A value that is rare in the sample may have hundreds of customers.
    if (rows.size() < table.size().rows() && !pooled.isEmpty()) {
      levels.putAll(table.levels(pooled, LEAST_CUSTOMERS_PER_LEVEL, mostLevels));
    }
    List<Input> all = new ArrayList<>();
    for (FeatureInfo feature : features) {
      all.add(new Input(feature, levels.getOrDefault(all.size(), List.of()), List.of()));
    }
    all.addAll(totals);
    Inputs inputs = new Inputs(List.copyOf(all));
    Function<Row, double[]> reader = inputs.reader();
    List<Example> examples =
        rows.stream().map(row -> ExampleTable.example(row, reader, drawn)).toList();
    return new Sample(inputs, examples, distinctValues, table.size(), drawn);
  }

  /** The rows that say what is usual now. */
  public List<Example> lastWeek() {
    int firstDay = rows.stream().mapToInt(Example::day).max().orElse(0) - 7;
    return rows.stream().filter(row -> row.day() >= firstDay).toList();
  }

  /** True when no example was left behind. */
  public boolean complete() {
    return rows.size() == whole.rows();
  }

  private static final class Level {
    final Set<Long> firstCustomers = new HashSet<>();
    int rows;
  }

  private static Map<String, Level> levels(List<Row> rows, int column) {
    Map<String, Level> levels = new HashMap<>();
    for (Row row : rows) {
      if (!row.isNullAt(column)) {
        Level level = levels.computeIfAbsent(row.getString(column), unused -> new Level());
        level.rows++;
        if (level.firstCustomers.size() < LEAST_CUSTOMERS_PER_LEVEL) {
          level.firstCustomers.add(ExampleTable.customer(row));
        }
      }
    }
    return levels;
  }

  /** The commonest first. */
  private static List<String> common(Map<String, Level> levels, int most) {
    return levels.keySet().stream()
        .filter(name -> levels.get(name).firstCustomers.size() >= LEAST_CUSTOMERS_PER_LEVEL)
        .sorted(
            Comparator.<String>comparingInt(name -> -levels.get(name).rows)
                .thenComparing(Comparator.naturalOrder()))
        .limit(most)
        .toList();
  }

  /** The position of this feature among the inputs; -1 if it is not there, or is a category. */
  public int numberNamed(String feature) {
    int input = inputs.indexOf(feature);
    return input < 0 || inputs.get(input).info().categorical() ? -1 : input;
  }
}
