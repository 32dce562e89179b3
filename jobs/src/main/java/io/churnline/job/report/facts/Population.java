package io.churnline.job.report.facts;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.job.monitor.Bins;
import io.churnline.support.Columns;
import io.churnline.support.FeatureInfo;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The features of the newest labelled rows or, while there are none, of the date's cohort.
 *
 * @param asOfDate null for a customer table's labelled rows
 * @param survey whose one weight is the label
 */
public record Population(
    LocalDate asOfDate,
    boolean labelled,
    Map<FeatureInfo, Bins> bins,
    Survey survey,
    Correlations correlations) {
  private static final int MOST_FEATURES = 300;
  private static final int SAMPLE_ROWS = 5_000;

  /** Two Spark actions. Empty before any features are built. */
  public static Optional<Population> of(ReportInputs inputs, SparkSession spark) {
    Optional<String> table = inputs.examplesSlice();
    if (table.isPresent()) {
      Dataset<Row> rows = inputs.examples.read(spark, List.of(table.get()));
      return Optional.of(of(null, true, rows, inputs.featuresOn(inputs.date())));
    }
    Optional<LocalDate> labelled = inputs.labelledDate();
    LocalDate date = labelled.orElse(inputs.date());
    List<String> slice = List.of(date.toString());
    if (inputs.features.rows(date.toString()) == 0) {
      return Optional.empty();
    }
    Dataset<Row> rows = inputs.features.read(spark, slice);
    rows =
        labelled.isPresent()
            ? rows.join(
                inputs.labels.read(spark, slice).drop(Columns.AS_OF_DATE), Columns.ENTITY_ID)
            : rows.withColumn(Columns.LABEL, lit(0.0));
    return Optional.of(of(date, labelled.isPresent(), rows, inputs.featuresOn(date)));
  }

  private static Population of(
      LocalDate date, boolean labelled, Dataset<Row> rows, List<FeatureInfo> all) {
    List<FeatureInfo> features = all.stream().limit(MOST_FEATURES).toList();
    Column[] columns =
        Stream.concat(features.stream().map(FeatureInfo::name), Stream.of(Columns.LABEL))
            .map(Columns::named)
            .toArray(Column[]::new);
    List<Row> sample =
        rows.orderBy(xxhash64(col(Columns.ENTITY_ID)))
            .select(columns)
            .limit(SAMPLE_ROWS)
            .collectAsList();
    Map<FeatureInfo, Bins> bins = new LinkedHashMap<>();
    Map<String, double[]> numbers = new LinkedHashMap<>();
    for (FeatureInfo feature : features) {
      int index = bins.size();
      if (feature.categorical()) {
        bins.put(feature, Banding.ofLevels(sample.stream().map(row -> row.getString(index))));
      } else {
        double[] values =
            sample.stream()
                .mapToDouble(row -> row.get(index) instanceof Double value ? value : Double.NaN)
                .map(value -> Double.isFinite(value) ? value + 0.0 : Double.NaN)
                .toArray();
        numbers.put(feature.name(), values);
        bins.put(feature, Banding.ofNumbers(values));
      }
    }
    Survey survey = Survey.of(rows.select(columns), bins);
    return new Population(date, labelled, bins, survey, Correlations.of(numbers, sample.size()));
  }

  /** The features that tell most about the label come first. */
  public List<Histogram> byStrength() {
    return survey.byStrength(survey.spreads());
  }
}
