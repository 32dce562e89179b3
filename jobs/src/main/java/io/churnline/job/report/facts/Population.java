package io.churnline.job.report.facts;

import static org.apache.spark.sql.functions.lit;

import io.churnline.job.monitor.Bins;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.spark.InternalRows;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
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

  /** Two Spark actions. Empty before any features are built. */
  public static Optional<Population> of(ReportInputs inputs, SparkSession spark) {
    LocalDate date = inputs.labelledDate().orElse(inputs.date());
    Optional<Dataset<Row>> labelled = labelledRows(inputs, spark);
    if (labelled.isPresent()) {
      Optional<String> table = inputs.examplesSlice();
      LocalDate asOfDate = table.isPresent() ? null : date;
      long size = table.map(inputs.examples::rows).orElse(inputs.labels.rows(date.toString()));
      return Optional.of(of(asOfDate, true, labelled.get(), size, inputs.featuresOn(date)));
    }
    long size = inputs.features.rows(date.toString());
    if (size == 0) {
      return Optional.empty();
    }
    Dataset<Row> rows = inputs.features.readOn(spark, date).withColumn(Columns.LABEL, lit(0.0));
    return Optional.of(of(date, false, rows, size, inputs.featuresOn(date)));
  }

  /** The id, as-of date, features and label of the newest examples. */
  static Optional<Dataset<Row>> labelledRows(ReportInputs inputs, SparkSession spark) {
    Optional<String> table = inputs.examplesSlice();
    if (table.isPresent()) {
      Dataset<Row> rows = inputs.examples.read(spark, List.of(table.get()));
      return Optional.of(rows.withColumn(Columns.AS_OF_DATE, lit(inputs.date())));
    }
    return inputs
        .labelledDate()
        .filter(date -> inputs.features.rows(date.toString()) > 0)
        .map(date -> labelledOn(date, inputs, spark));
  }

  static Dataset<Row> labelledOn(LocalDate date, ReportInputs inputs, SparkSession spark) {
    Dataset<Row> labels = inputs.labels.readOn(spark, date).drop(Columns.AS_OF_DATE);
    return inputs.features.readOn(spark, date).join(labels, Columns.ENTITY_ID);
  }

  private static Population of(
      LocalDate date, boolean labelled, Dataset<Row> rows, long size, List<FeatureInfo> all) {
    List<FeatureInfo> features = all.stream().limit(MOST_FEATURES).toList();
    Stream<String> columns =
        Stream.concat(
            features.stream().map(FeatureInfo::name), Stream.of(Columns.LABEL, Columns.ENTITY_ID));
    // Planned once for both passes.
    Dataset<Row> chosen = InternalRows.planned(Columns.select(rows, columns));
    List<Row> sample = Banding.sample(chosen, size);
    Map<FeatureInfo, Bins> bins = new LinkedHashMap<>();
    Map<String, double[]> numbers = new LinkedHashMap<>();
    for (FeatureInfo feature : features) {
      int index = bins.size();
      bins.put(feature, Banding.of(feature, sample, index));
      if (!feature.categorical()) {
        numbers.put(feature.name(), Banding.numbers(sample, index));
      }
    }
    Survey survey = Survey.of(chosen.drop(Columns.ENTITY_ID), bins);
    return new Population(date, labelled, bins, survey, Correlations.of(numbers, sample.size()));
  }

  /** The features that tell most about the label come first. */
  public List<Histogram> byStrength() {
    return survey.byStrength(survey.spreads());
  }
}
