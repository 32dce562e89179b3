package io.churnline.job.monitor;

import io.churnline.model.card.Distribution;
import io.churnline.model.data.Stats;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Sorts one column's values into bins: one for each cut or level, one for higher numbers or other
 * values, and the last for missing ones.
 */
public final class Bins implements Serializable {
  private final double[] cuts;
  private final List<String> levels;
  private final Map<String, Integer> places = new HashMap<>();

  private Bins(double[] cuts, List<String> levels) {
    this.cuts = cuts;
    this.levels = List.copyOf(levels);
    levels.forEach(level -> places.put(level, places.size()));
  }

  /** Bin i holds the numbers above cut i - 1, up to and including cut i. */
  public static Bins ofNumbers(double... cuts) {
    return new Bins(cuts.clone(), List.of());
  }

  public static Bins ofLevels(List<String> levels) {
    return new Bins(null, levels);
  }

  static Bins of(Distribution distribution) {
    return distribution.levels() != null
        ? ofLevels(distribution.levels())
        : ofNumbers(distribution.cuts().stream().mapToDouble(cut -> cut).toArray());
  }

  public boolean categorical() {
    return cuts == null;
  }

  public double cut(int bin) {
    return cuts[bin];
  }

  public String level(int bin) {
    return levels.get(bin);
  }

  /** The bin of higher numbers, or of other values. */
  public int rest() {
    return categorical() ? levels.size() : cuts.length;
  }

  public int missing() {
    return rest() + 1;
  }

  public int size() {
    return rest() + 2;
  }

  public int indexOf(Object value) {
    if (value == null) {
      return missing();
    }
    if (categorical()) {
      return places.getOrDefault(value.toString(), rest());
    }
    double number = ((Number) value).doubleValue();
    // Adding zero turns -0.0 into 0.0.
    return Double.isFinite(number) ? Stats.bin(cuts, number + 0.0) : missing();
  }
}
