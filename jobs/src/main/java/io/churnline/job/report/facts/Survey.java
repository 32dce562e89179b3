package io.churnline.job.report.facts;

import io.churnline.job.monitor.Bins;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.spark.PlainRows;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.StatCounter;

/** The {@link Histogram} of many columns, from one pass. Its size does not depend on the data's. */
public final class Survey implements Serializable {
  private final List<Histogram> spreads = new ArrayList<>();
  private final List<StatCounter> weights = new ArrayList<>();

  Survey(Map<FeatureInfo, Bins> columns, int weightCount) {
    columns.forEach((column, bins) -> spreads.add(new Histogram(column, bins, weightCount)));
    IntStream.range(0, weightCount).forEach(i -> weights.add(new StatCounter()));
  }

  /**
   * Plain code, since a SQL aggregate of hundreds of columns takes longer to compile than to run.
   *
   * @param rows these columns in order, then one or more weights, of which a null counts as 0
   */
  static Survey of(Dataset<Row> rows, Map<FeatureInfo, Bins> columns) {
    Survey empty = new Survey(columns, rows.columns().length - columns.size());
    return PlainRows.of(rows).aggregate(empty, Survey::add, Survey::merge);
  }

  public long rows() {
    return weights.get(0).count();
  }

  public StatCounter weight(int index) {
    return weights.get(index);
  }

  public List<Histogram> spreads() {
    return spreads;
  }

  /** Those that tell most about the first weight come first. */
  List<Histogram> byStrength(List<Histogram> some) {
    return some.stream()
        .sorted(Comparator.comparingDouble(spread -> -spread.strength(weight(0))))
        .toList();
  }

  Survey add(Row row) {
    double[] amounts = new double[weights.size()];
    for (int i = 0; i < amounts.length; i++) {
      amounts[i] =
          row.get(spreads.size() + i) instanceof Double weight && Double.isFinite(weight)
              ? weight
              : 0;
      weights.get(i).merge(amounts[i]);
    }
    for (int i = 0; i < spreads.size(); i++) {
      spreads.get(i).add(row.get(i), amounts);
    }
    return this;
  }

  private Survey merge(Survey other) {
    IntStream.range(0, spreads.size()).forEach(i -> spreads.get(i).merge(other.spreads.get(i)));
    IntStream.range(0, weights.size()).forEach(i -> weights.get(i).merge(other.weights.get(i)));
    return this;
  }
}
