package io.churnline.model;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Inputs;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.outcome.AmountOutcome;
import io.churnline.model.outcome.ChurnOutcome;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.reasons.Reasons;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.Groups;
import io.churnline.support.Partitions;
import io.churnline.support.spark.PlainRows;
import io.churnline.support.spark.Ranks;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Predicts and explains in batches on the executors, then ranks.
 *
 * @param reasons null to leave their columns null
 * @param exactFrom lower predictions get their reasons from a quicker estimate of the contributions
 */
record Scorer(Ensemble ensemble, Outcome outcome, Reasons reasons, double exactFrom)
    implements Serializable {
  private static final int MOST_BATCH_ROWS = 16_384;
  private static final int BATCH_CELLS = 2_000_000;

  Dataset<Row> score(Dataset<Row> features, Ranks.Size size) {
    // Explaining costs far more than reading, and a day's features are often one small file.
    int tasks = Partitions.forRows(features.sparkSession(), size.rows());
    Dataset<Row> chosen = select(features, ensemble.inputs(), ensemble.needed());
    JavaRDD<Row> rows = PlainRows.of(chosen);
    if (rows.getNumPartitions() < tasks) {
      rows = PlainRows.of(chosen.repartition(tasks, col(Columns.ENTITY_ID)));
    }
    return ranked(
        PlainRows.frame(features.sparkSession(), rows.mapPartitions(this::inBatches), schema()),
        size);
  }

  /**
   * The features in the order that a model reads them, null unless needed; then the id and date.
   */
  static Dataset<Row> select(Dataset<Row> features, Inputs inputs, Set<Integer> needed) {
    List<Column> columns = new ArrayList<>();
    for (FeatureInfo feature : inputs.features()) {
      Column value =
          needed.contains(columns.size()) ? ExampleTable.typed(feature) : lit(null).cast("double");
      columns.add(value.as("input_" + columns.size()));
    }
    columns.addAll(List.of(col(Columns.ENTITY_ID), col(Columns.AS_OF_DATE)));
    return features.select(columns.toArray(Column[]::new));
  }

  private StructType schema() {
    StructType schema =
        new StructType()
            .add(Columns.ENTITY_ID, DataTypes.StringType)
            .add(Columns.AS_OF_DATE, DataTypes.DateType)
            .add(Model.PREDICTION, DataTypes.DoubleType);
    if (outcome instanceof AmountOutcome) {
      schema = schema.add(Model.LOW, DataTypes.DoubleType).add(Model.HIGH, DataTypes.DoubleType);
    }
    for (String reason : Model.REASONS) {
      schema = schema.add(reason, DataTypes.StringType);
    }
    return schema;
  }

  private Dataset<Row> ranked(Dataset<Row> scored, Ranks.Size size) {
    List<Column> columns = new ArrayList<>();
    Stream.of(Columns.ENTITY_ID, Columns.AS_OF_DATE, Model.PREDICTION, Model.RANK)
        .forEach(name -> columns.add(col(name)));
    if (outcome instanceof ChurnOutcome churn) {
      columns.add(flagged(churn).as(Model.FLAGGED));
    } else {
      columns.addAll(List.of(col(Model.LOW), col(Model.HIGH)));
    }
    Model.REASONS.forEach(reason -> columns.add(col(reason)));
    return Ranks.within(
            Columns.AS_OF_DATE,
            scored,
            Model.RANK,
            size,
            col(Model.PREDICTION).desc(),
            col(Columns.ENTITY_ID))
        .select(columns.toArray(Column[]::new));
  }

  static Column flagged(ChurnOutcome churn) {
    return churn.budget() != null
        ? col(Model.RANK).leq(churn.budget())
        : col(Model.PREDICTION).geq(churn.threshold());
  }

  /** A row of features, with the values that the model reads and its prediction. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Scored(Row row, double[] values, double prediction) {}

  private Iterator<Row> inBatches(Iterator<Row> rows) {
    Function<Row, double[]> reader = ensemble.inputs().reader();
    int columns = ensemble.inputs().features().size() + 2;
    int batchRows = Math.max(1, Math.min(MOST_BATCH_ROWS, BATCH_CELLS / columns));
    // Exact contributions cost less for each row in a full batch, so their rows wait for one.
    List<Scored> waiting = new ArrayList<>();
    return Groups.flatMap(
        rows,
        ahead -> {
          List<Row> batch = Groups.take(ahead, batchRows);
          double[][] values = batch.stream().map(reader).toArray(double[][]::new);
          double[] raw = ensemble.raw(values);
          List<Scored> low = new ArrayList<>();
          for (int i = 0; i < raw.length; i++) {
            Scored one = new Scored(batch.get(i), values[i], outcome.predict(raw[i]));
            (one.prediction() < exactFrom ? low : waiting).add(one);
          }
          List<Row> done = explained(low, false);
          if (waiting.size() >= batchRows || !ahead.hasNext()) {
            done.addAll(explained(waiting, true));
            waiting.clear();
          }
          return done.iterator();
        });
  }

  private List<Row> explained(List<Scored> rows, boolean exactly) {
    double[][] values = rows.stream().map(Scored::values).toArray(double[][]::new);
    double[][] contributions =
        reasons == null || rows.isEmpty() ? null : ensemble.contributions(values, exactly);
    List<Row> scored = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      Row row = rows.get(i).row();
      double prediction = rows.get(i).prediction();
      List<Object> cells = new ArrayList<>();
      cells.add(row.get(row.size() - 2));
      cells.add(row.get(row.size() - 1));
      cells.add(prediction);
      if (outcome instanceof AmountOutcome amount) {
        cells.add(amount.low(prediction));
        cells.add(amount.high(prediction));
      }
      List<String> why =
          reasons == null
              ? List.of()
              : reasons.of(values[i], row::getString, contributions[i], Model.REASONS.size());
      for (int place = 0; place < Model.REASONS.size(); place++) {
        cells.add(place < why.size() ? why.get(place) : null);
      }
      scored.add(RowFactory.create(cells.toArray()));
    }
    return scored;
  }
}
