package io.churnline.model.encode;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.encode.Term.LevelMean;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.math3.util.MathArrays;

/**
 * The rows and the sum of their targets, by level and group of customers. Parts can be added up.
 */
public final class LevelSums implements Serializable {
  private static final long serialVersionUID = 1;

  private final TreeMap<Integer, double[][]> sums = new TreeMap<>();
  private final TreeMap<Integer, double[][]> counts = new TreeMap<>();
  private long rows;
  private double total;
  private double squares;

  /**
   * @param categories the positions of the inputs to add up
   */
  public LevelSums(Inputs inputs, Collection<Integer> categories) {
    for (int input : categories) {
      int slots = LevelMean.slot(inputs.get(input).levels().size());
      sums.put(input, new double[LevelMean.GROUPS][slots]);
      counts.put(input, new double[LevelMean.GROUPS][slots]);
    }
  }

  public void add(Example row, double target) {
    int group = LevelMean.group(row.customer());
    for (Map.Entry<Integer, double[][]> input : sums.entrySet()) {
      int slot = LevelMean.slot(row.values()[input.getKey()]);
      input.getValue()[group][slot] += target;
      counts.get(input.getKey())[group][slot]++;
    }
    rows++;
    total += target;
    squares += target * target;
  }

  public void addAll(LevelSums other) {
    sums.forEach((input, cells) -> addTo(cells, other.sums.get(input)));
    counts.forEach((input, cells) -> addTo(cells, other.counts.get(input)));
    rows += other.rows;
    total += other.total;
    squares += other.squares;
  }

  long rows() {
    return rows;
  }

  double mean() {
    return total / rows;
  }

  double variance() {
    return squares / rows - mean() * mean();
  }

  /** By slot, without one group of customers; -1 leaves none out. */
  double[] counts(int input, int leftOut) {
    return without(counts.get(input), leftOut);
  }

  /** As {@link #counts}, the sums of the targets' distances from their mean. */
  double[] deviations(int input, int leftOut) {
    double[] deviations = without(sums.get(input), leftOut);
    double[] sizes = counts(input, leftOut);
    for (int slot = 0; slot < sizes.length; slot++) {
      deviations[slot] -= sizes[slot] * mean();
    }
    return deviations;
  }

  private static double[] without(double[][] byGroup, int leftOut) {
    double[] total = new double[byGroup[0].length];
    for (int group = 0; group < byGroup.length; group++) {
      if (group != leftOut) {
        total = MathArrays.ebeAdd(total, byGroup[group]);
      }
    }
    return total;
  }

  private static void addTo(double[][] cells, double[][] more) {
    Arrays.setAll(cells, group -> MathArrays.ebeAdd(cells[group], more[group]));
  }
}
