package io.churnline.job.report.facts;

import io.churnline.job.monitor.Bins;
import io.churnline.job.report.page.Display;
import io.churnline.model.metrics.Significance;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.util.StatCounter;

/** How the rows spread over the bins of one column, and what some weights add up to in each. */
public final class Histogram implements Serializable {

  private final FeatureInfo column;
  private final Bins bins;
  private final long[] rows;
  private final double[][] sums;
  private final double[][] squares;
  private final StatCounter values = new StatCounter();
  private final StatCounter whereWeighted = new StatCounter();
  private final StatCounter whereUnweighted = new StatCounter();
  private boolean wholeNumbers = true;

  /** A bin that has rows. */
  public record Band(String label, long rows, List<Double> sums, List<Double> squares) {
    public double sum(int weight) {
      return sums.get(weight);
    }

    public double mean(int weight) {
      return sums.get(weight) / rows;
    }

    public Band named(String name) {
      return new Band(name, rows, sums, squares);
    }

    /**
     * Whether its mean differs from that of the other rows. One large amount lifts the mean of a
     * small band, so the band's own variance counts where it is the larger.
     */
    public boolean meanDiffers(int weight, StatCounter all, Significance chance) {
      double own = squares.get(weight) / rows - mean(weight) * mean(weight);
      return rows < all.count()
          && all.variance() > 0
          && chance.exceeds(
              mean(weight) - all.mean(),
              Math.max(own, all.variance()) * (1.0 / rows - 1.0 / all.count()));
    }

    Band plus(Band other) {
      return new Band(
          label,
          rows + other.rows,
          IntStream.range(0, sums.size()).mapToObj(i -> sum(i) + other.sum(i)).toList(),
          IntStream.range(0, sums.size())
              .mapToObj(i -> squares.get(i) + other.squares.get(i))
              .toList());
    }
  }

  Histogram(FeatureInfo column, Bins bins, int weights) {
    this.column = column;
    this.bins = bins;
    this.rows = new long[bins.size()];
    this.sums = new double[bins.size()][weights];
    this.squares = new double[bins.size()][weights];
  }

  public FeatureInfo column() {
    return column;
  }

  /** Of the numbers that are present. */
  public StatCounter values() {
    return values;
  }

  /** Of the numbers in rows whose first weight is above 0: the churners', if it is the label. */
  public StatCounter whereWeighted() {
    return whereWeighted;
  }

  /** Of the numbers in the other rows. */
  public StatCounter whereUnweighted() {
    return whereUnweighted;
  }

  public List<Band> bands() {
    return IntStream.range(0, rows.length)
        .filter(bin -> rows[bin] > 0)
        .mapToObj(
            bin ->
                new Band(
                    label(bin),
                    rows[bin],
                    Arrays.stream(sums[bin]).boxed().toList(),
                    Arrays.stream(squares[bin]).boxed().toList()))
        .toList();
  }

  /** How much of the first weight's variance lies between the bins, less what chance puts there. */
  double strength(StatCounter weight) {
    List<Band> bands = bands();
    return bands.stream()
            .mapToDouble(band -> band.rows() * Math.pow(band.mean(0) - weight.mean(), 2))
            .sum()
        - (bands.size() - 1) * weight.variance();
  }

  void add(Object value, double[] weights) {
    int bin = bins.indexOf(value);
    rows[bin]++;
    for (int i = 0; i < weights.length; i++) {
      sums[bin][i] += weights[i];
      squares[bin][i] += weights[i] * weights[i];
    }
    if (bin != bins.missing() && value instanceof Number number) {
      values.merge(number.doubleValue());
      wholeNumbers &= number.doubleValue() == Math.rint(number.doubleValue());
      (weights[0] > 0 ? whereWeighted : whereUnweighted).merge(number.doubleValue());
    }
  }

  void merge(Histogram other) {
    for (int bin = 0; bin < rows.length; bin++) {
      rows[bin] += other.rows[bin];
      for (int i = 0; i < sums[bin].length; i++) {
        sums[bin][i] += other.sums[bin][i];
        squares[bin][i] += other.squares[bin][i];
      }
    }
    values.merge(other.values);
    whereWeighted.merge(other.whereWeighted);
    whereUnweighted.merge(other.whereUnweighted);
    wholeNumbers &= other.wholeNumbers;
  }

  private String label(int bin) {
    if (bin == bins.missing()) {
      return "(missing)";
    }
    if (bins.categorical()) {
      return bin == bins.rest() ? "(other)" : Words.name(column.level(bins.level(bin)));
    }
    double above =
        bin == 0
            ? values.min()
            : wholeNumbers ? Math.floor(bins.cut(bin - 1)) + 1 : bins.cut(bin - 1);
    String from = inUnit(Math.max(above, values.min()));
    double upTo = bin == bins.rest() ? values.max() : Math.min(bins.cut(bin), values.max());
    String to = inUnit(wholeNumbers ? Math.floor(upTo) : upTo);
    return from.equals(to) ? to : from + " to " + to;
  }

  private String inUnit(double value) {
    if (column.holdsTime()) {
      return LocalDate.ofEpochDay((long) value).toString();
    }
    return switch (column.unit()) {
      case SHARE -> Display.percent(value).replace(".0%", "%");
      case YES_NO -> value == 0 ? "no" : "yes";
      case CODE -> FeatureInfo.code(Double.toString(value));
      default -> Display.number(value);
    };
  }
}
