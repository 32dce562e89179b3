package io.churnline.job.monitor;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.model.Model;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.spark.PlainRows;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.Tuple2;

/** Measures the drift of any number of dates in one Spark action. */
final class DriftPass {
  private static final int DATE = 0;
  private static final int FLAGGED = 1;
  private static final int PREDICTION = 2;

  private DriftPass() {}

  /**
   * Leaves out a date that has no rows.
   *
   * @param scores of these dates and no others
   */
  static Map<LocalDate, Drift> measure(
      Dataset<Row> scores, Dataset<Row> features, Map<LocalDate, DriftReference> references) {
    List<String> names =
        references.values().stream().flatMap(each -> each.features().stream()).distinct().toList();
    Map<DriftReference, Layout> byModel = new HashMap<>();
    Map<LocalDate, Layout> layouts = new HashMap<>();
    references.forEach(
        (date, reference) ->
            layouts.put(date, byModel.computeIfAbsent(reference, key -> Layout.of(key, names))));
    Map<LocalDate, Drift> drifts = new TreeMap<>();
    PlainRows.of(joined(scores, features, names))
        .mapToPair(row -> new Tuple2<>(LocalDate.ofEpochDay(row.getInt(DATE)), row))
        .combineByKey(
            row -> new Counts(layouts.get(LocalDate.ofEpochDay(row.getInt(DATE)))).add(row),
            Counts::add,
            Counts::merge)
        .collectAsMap()
        .forEach((date, counts) -> drifts.put(date, counts.against(references.get(date))));
    return drifts;
  }

  private static Dataset<Row> joined(
      Dataset<Row> scores, Dataset<Row> features, List<String> names) {
    // A feature may be called "prediction" or "flagged", so each column is taken from its side.
    List<Column> columns = new ArrayList<>();
    columns.add(col(Columns.AS_OF_DATE));
    columns.add(Columns.has(scores, Model.FLAGGED) ? scores.col(Model.FLAGGED) : lit(false));
    columns.add(scores.col(Model.PREDICTION));
    names.forEach(name -> columns.add(features.col(Columns.quoted(name))));
    return scores.join(features, Columns.idAndDate()).select(columns.toArray(Column[]::new));
  }

  /** Which column of a row goes into which bins. */
  private record Layout(List<Integer> columns, List<Bins> bins) implements Serializable {
    static Layout of(DriftReference reference, List<String> names) {
      List<Integer> columns = new ArrayList<>(List.of(PREDICTION));
      reference.features().forEach(name -> columns.add(PREDICTION + 1 + names.indexOf(name)));
      return new Layout(columns, reference.bins());
    }
  }

  private static final class Counts implements Serializable {
    private final Layout layout;
    private final long[][] counts;
    private long flagged;
    // Exact, so that the sum does not depend on the order of the rows.
    private BigDecimal predicted = BigDecimal.ZERO;

    Counts(Layout layout) {
      this.layout = layout;
      this.counts =
          layout.bins().stream().map(bins -> new long[bins.size()]).toArray(long[][]::new);
    }

    Counts add(Row row) {
      for (int i = 0; i < counts.length; i++) {
        counts[i][layout.bins().get(i).indexOf(row.get(layout.columns().get(i)))]++;
      }
      flagged += row.getBoolean(FLAGGED) ? 1 : 0;
      double prediction = row.getDouble(PREDICTION);
      predicted = predicted.add(BigDecimal.valueOf(Double.isFinite(prediction) ? prediction : 0));
      return this;
    }

    Counts merge(Counts other) {
      for (int i = 0; i < counts.length; i++) {
        for (int bin = 0; bin < counts[i].length; bin++) {
          counts[i][bin] += other.counts[i][bin];
        }
      }
      flagged += other.flagged;
      predicted = predicted.add(other.predicted);
      return this;
    }

    Drift against(DriftReference reference) {
      return new Drift(
          Arrays.stream(counts[0]).sum(),
          flagged,
          predicted.doubleValue(),
          reference.ofScores(counts[0]),
          IntStream.range(1, counts.length)
              .mapToObj(i -> reference.ofFeature(reference.features().get(i - 1), counts[i]))
              .toList());
    }
  }
}
