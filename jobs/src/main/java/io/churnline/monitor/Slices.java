package io.churnline.monitor;

import io.churnline.lake.LakeColumns;
import io.churnline.lake.Monitored;
import io.churnline.lake.Monitored.Drift;
import io.churnline.lake.Monitored.Outcome;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.pipeline.Metric;
import io.churnline.support.Columns;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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

  static String driftFrom(String features, String modelId) {
    return Fingerprint.of(features, modelId);
  }

  /** One row for each figure that is defined. */
  static Dataset<Row> rows(SparkSession spark, Map<String, Monitored> slices) {
    List<Row> rows = new ArrayList<>();
    slices.forEach(
        (slice, stamp) -> {
          for (Figure figure : figures(stamp)) {
            if (Double.isFinite(figure.value())) {
              rows.add(
                  RowFactory.create(
                      slice,
                      dateOf(slice),
                      stamp.modelId(),
                      figure.metric(),
                      figure.feature(),
                      figure.value()));
            }
          }
        });
    return spark.createDataFrame(rows, COLUMNS).coalesce(1);
  }

  private record Figure(String metric, String feature, double value) {
    Figure(String metric, double value) {
      this(metric, null, value);
    }
  }

  private static List<Figure> figures(Monitored stamp) {
    List<Figure> figures = new ArrayList<>();
    Drift drift = stamp.drift();
    if (drift != null) {
      figures.add(new Figure("scored", (double) drift.rows()));
      figures.add(new Figure("predicted", drift.predicted()));
      figures.add(new Figure("score_psi", drift.scores().psi()));
      drift.features().forEach(shift -> figures.add(new Figure("psi", shift.name(), shift.psi())));
    }
    Outcome outcome = stamp.outcome();
    if (outcome != null) {
      figures.add(new Figure("labelled", (double) outcome.realised().rows()));
      figures.add(new Figure("actual", outcome.actual()));
      Metric main = Alarms.judgedBy(outcome);
      figures.add(new Figure(main.key(), outcome.realised().value(main)));
      figures.add(new Figure("validation_" + main.key(), outcome.validation().value(main)));
      figures.add(new Figure("baseline_" + main.key(), outcome.baseline()));
      if (outcome.realised() instanceof ChurnMetrics churn) {
        Stream.of(Metric.PRECISION, Metric.RECALL, Metric.LIFT, Metric.LOG_LOSS)
            .forEach(metric -> figures.add(new Figure(metric.key(), churn.value(metric))));
        figures.add(new Figure("calibration_error", churn.calibrationError()));
      } else if (outcome.realised() instanceof AmountMetrics amounts) {
        figures.add(new Figure(Metric.RMSE.key(), amounts.rmse()));
        figures.add(new Figure("coverage", amounts.coverage()));
      }
    }
    return figures;
  }
}
