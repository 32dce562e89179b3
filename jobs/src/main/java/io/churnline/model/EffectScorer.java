package io.churnline.model;

import static org.apache.spark.sql.functions.broadcast;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.udf;

import io.churnline.model.effect.EffectModel;
import io.churnline.model.learn.Ensemble;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Groups;
import io.churnline.support.Partitions;
import io.churnline.support.spark.InternalRows;
import io.churnline.support.spark.Ranks;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Adds each customer's effect to their scores and, if it is the better guide, ranks by it. */
final class EffectScorer {
  private static final int BATCH_ROWS = 4096;
  private static final String PLACES = "_cl_places";
  private static final String POINTS = "_cl_points";
  private static final String PROPORTION = "_cl_proportion";
  private static final StructType PARTS =
      new StructType()
          .add(Columns.ENTITY_ID, DataTypes.StringType)
          .add(Columns.AS_OF_DATE, DataTypes.DateType)
          .add(POINTS, DataTypes.DoubleType)
          .add(PROPORTION, DataTypes.DoubleType);

  private EffectScorer() {}

  static Dataset<Row> addTo(
      Dataset<Row> scores, Dataset<Row> features, EffectModel model, Ranks.Size size) {
    Column risk = col(Model.PREDICTION);
    UserDefinedFunction possible =
        udf((UDF2<Double, Double, Double>) EffectModel::possible, DataTypes.DoubleType);
    Dataset<Row> rows =
        scores
            .join(parts(features, model), Columns.idAndDate())
            .withColumn(
                Model.EFFECT,
                possible.apply(
                    col(POINTS).plus(model.offset()).plus(col(PROPORTION).multiply(risk)), risk))
            .drop(POINTS, PROPORTION);
    if (!model.card().ranks()) {
      return rows;
    }
    Column effect = col(Model.EFFECT);
    Dataset<Row> ranked =
        Ranks.within(
            Columns.AS_OF_DATE,
            rows,
            Model.RANK,
            size,
            effect.desc(),
            risk.desc(),
            col(Columns.ENTITY_ID));
    if (model.breakEven() != null) {
      return ranked.withColumn(Model.FLAGGED, effect.gt(model.breakEven()));
    }
    Dataset<Row> once =
        InternalRows.shuffled(ranked, Partitions.forRows(rows.sparkSession(), size.rows()));
    // A policy about risk still says how many are flagged, and the effect says who.
    Dataset<Row> places =
        once.groupBy(Columns.AS_OF_DATE).agg(count_if(col(Model.FLAGGED)).as(PLACES));
    return once.join(broadcast(places), Columns.AS_OF_DATE)
        .withColumn(Model.FLAGGED, effect.gt(0).and(col(Model.RANK).leq(col(PLACES))))
        .select(Stream.of(ranked.columns()).map(Columns::named).toArray(Column[]::new));
  }

  private static Dataset<Row> parts(Dataset<Row> features, EffectModel model) {
    Ensemble points = model.points();
    Ensemble proportional = model.proportional();
    return Scorer.select(features, points.inputs(), model.needed())
        .mapPartitions(
            (MapPartitionsFunction<Row, Row>)
                rows ->
                    Groups.flatMap(
                        rows,
                        ahead ->
                            score(Groups.take(ahead, BATCH_ROWS), points, proportional).iterator()),
            Encoders.row(PARTS));
  }

  private static Stream<Row> score(List<Row> rows, Ensemble points, Ensemble proportional) {
    double[][] values = rows.stream().map(points.inputs().reader()).toArray(double[][]::new);
    double[] first = points.raw(values);
    double[] second = proportional.raw(values);
    int id = points.inputs().size();
    return IntStream.range(0, rows.size())
        .mapToObj(
            i ->
                RowFactory.create(
                    rows.get(i).get(id), rows.get(i).get(id + 1), first[i], second[i]));
  }
}
