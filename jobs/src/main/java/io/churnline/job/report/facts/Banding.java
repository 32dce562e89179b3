package io.churnline.job.report.facts;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import io.churnline.job.monitor.Bins;
import io.churnline.model.data.Stats;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.spark.PlainRows;
import io.churnline.support.spark.XxHash;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;

/** Chooses bins that read well, from a sample of one column. */
final class Banding {
  private static final int SAMPLE_ROWS = 5_000;
  private static final int BANDS = 8;
  private static final int MOST_SINGLE_VALUES = 12;
  private static final int MOST_LEVELS = 60;
  // A rarer value may be one customer's own.
  private static final int LEAST_ROWS_PER_LEVEL = 3;

  private Banding() {}

  /**
   * All rows, or about 5,000 of them. Their ids decide which, and in which order.
   *
   * @param size how many there are
   */
  static List<Row> sample(Dataset<Row> rows, long size) {
    UDF1<byte[], Boolean> isDrawn = id -> Math.floorMod(XxHash.of(id), size) < SAMPLE_ROWS;
    Column drawn = udf(isDrawn, DataTypes.BooleanType).apply(col(Columns.ENTITY_ID).cast("binary"));
    return PlainRows.collect(rows.filter(drawn)).stream()
        .sorted(Comparator.comparing(row -> row.<String>getAs(Columns.ENTITY_ID)))
        .toList();
  }

  /** For the sample's column at this index, which holds text or doubles. */
  static Bins of(FeatureInfo column, List<Row> sample, int index) {
    return column.categorical()
        ? ofLevels(sample.stream().map(row -> row.getString(index)))
        : ofNumbers(numbers(sample, index));
  }

  /** NaN stands for no number. */
  static double[] numbers(List<Row> sample, int index) {
    return sample.stream()
        .mapToDouble(row -> row.get(index) instanceof Double value ? value : Double.NaN)
        .map(value -> Double.isFinite(value) ? value + 0.0 : Double.NaN)
        .toArray();
  }

  static Bins ofLevels(Stream<String> sample) {
    Map<String, Long> counts =
        sample
            .filter(Objects::nonNull)
            .collect(Collectors.groupingBy(level -> level, TreeMap::new, Collectors.counting()));
    return Bins.ofLevels(
        counts.keySet().stream()
            .filter(level -> counts.get(level) >= LEAST_ROWS_PER_LEVEL)
            .sorted(Comparator.comparingLong(level -> -counts.get(level)))
            .limit(MOST_LEVELS)
            .toList());
  }

  /** A bin for each of a few values, or else bins of about equal size that end on round numbers. */
  static Bins ofNumbers(double[] sample) {
    double[] sorted = Stats.sorted(sample);
    double[] distinct = Arrays.stream(sorted).distinct().toArray();
    if (distinct.length <= MOST_SINGLE_VALUES) {
      return Bins.ofNumbers(distinct);
    }
    double[] cuts = Stats.cuts(sorted, BANDS);
    double width =
        cuts.length > 1
            ? cuts[cuts.length - 1] - cuts[0]
            : distinct[distinct.length - 1] - distinct[0];
    return Bins.ofNumbers(
        Arrays.stream(cuts).map(cut -> rounded(cut, width)).sorted().distinct().toArray());
  }

  // Two digits, and more where the values are close together but far from 0, as years are.
  private static double rounded(double cut, double width) {
    if (cut == 0) {
      return 0;
    }
    int digits = 2 + (int) Math.max(0, Math.min(13, Math.ceil(Math.log10(Math.abs(cut) / width))));
    return BigDecimal.valueOf(cut).round(new MathContext(digits)).doubleValue();
  }
}
