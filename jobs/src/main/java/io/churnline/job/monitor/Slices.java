package io.churnline.job.monitor;

import io.churnline.job.campaign.Group;
import io.churnline.lake.MonitoringStamp;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Tally;
import io.churnline.lake.table.LakeColumns;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.function.TriConsumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The slices of {@code monitoring}, and their rows. */
final class Slices {
  static final String DRIFT = "drift-";
  static final String OUTCOME = "outcome-";
  static final String VALIDATION = "validation_";
  static final String BASELINE = "baseline_";

  private static final StructType COLUMNS =
      new StructType()
          .add(LakeColumns.SLICE, DataTypes.StringType)
          .add(Columns.AS_OF_DATE, DataTypes.DateType)
          .add(LakeColumns.MODEL_ID, DataTypes.StringType)
          .add("metric", DataTypes.StringType)
          .add("feature", DataTypes.StringType)
          .add("value", DataTypes.DoubleType);

  private Slices() {}

  static LocalDate dateOf(String slice) {
    return LocalDate.parse(slice.substring(slice.indexOf('-') + 1));
  }

  /** Forgetting a customer changes the number of rows, and not the fingerprint of the features. */
  static String driftFrom(String features, long rows, String modelId) {
    return Fingerprint.of(features, rows, modelId);
  }

  /** One row for each figure that is defined. */
  static Dataset<Row> rows(SparkSession spark, Map<String, MonitoringStamp> slices) {
    List<Row> rows = new ArrayList<>();
    slices.forEach((slice, stamp) -> addRows(rows, slice, stamp));
    return spark.createDataFrame(rows, COLUMNS).coalesce(1);
  }

  private static void addRows(List<Row> rows, String slice, MonitoringStamp stamp) {
    TriConsumer<String, String, Double> add =
        (metric, feature, value) ->
            rows.add(
                RowFactory.create(slice, dateOf(slice), stamp.modelId(), metric, feature, value));
    Drift drift = stamp.drift();
    if (drift != null) {
      add.accept("scored", null, (double) drift.rows());
      add.accept("predicted", null, drift.predicted());
      add.accept("score_psi", null, drift.scores().psi());
      drift.features().forEach(shift -> add.accept("psi", shift.name(), shift.psi()));
    }
    if (stamp.picks() != null) {
      for (Group group : Group.values()) {
        Tally tally = group == Group.CONTACT ? stamp.picks().contact() : stamp.picks().control();
        add.accept(group.word() + "_customers", null, (double) tally.customers());
        add.accept(group.word() + "_churned", null, (double) tally.churned());
      }
    }
    if (stamp.outcome() != null) {
      figures(stamp.outcome()).forEach((metric, value) -> add.accept(metric, null, value));
    }
  }

  /** Those that are defined, by name. */
  static Map<String, Double> figures(Outcome outcome) {
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("labelled", (double) outcome.realised().rows());
    figures.put("actual", outcome.actual());
    Metric main = Alarms.judgedBy(outcome);
    figures.put(main.key(), outcome.realised().value(main));
    figures.put(VALIDATION + main.key(), outcome.validation().value(main));
    figures.put(BASELINE + main.key(), outcome.baseline());
    if (outcome.realised() instanceof ChurnMetrics churn) {
      Stream.of(Metric.PRECISION, Metric.RECALL, Metric.LIFT, Metric.LOG_LOSS)
          .forEach(metric -> figures.put(metric.key(), churn.value(metric)));
      figures.put("calibration_error", churn.calibrationError());
    } else if (outcome.realised() instanceof AmountMetrics amounts) {
      figures.put(Metric.RMSE.key(), amounts.rmse());
      figures.put("coverage", amounts.coverage());
    }
    figures.values().removeIf(value -> !Double.isFinite(value));
    return figures;
  }
}
