package io.churnline.model.learn;

import io.churnline.pipeline.Parameter;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import ml.dmlc.xgboost4j.scala.spark.XGBoostClassifier;
import ml.dmlc.xgboost4j.scala.spark.XGBoostRegressor;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.jdk.javaapi.CollectionConverters;

/** Fits a set number of XGBoost trees, wherever the rows are. */
final class XgboostLearner {
  private static final int USUAL_TREES = 100;
  private static final int PARTITIONS_PER_WORKER = 2;

  private XgboostLearner() {}

  static Boosted fit(Candidate candidate, TrainingSet set) {
    Map<String, Object> params = XgboostParams.of(candidate, set);
    int trees = candidate.whole(Parameter.TREES, USUAL_TREES);
    if (set.distributed() == null) {
      try (NativeXgboost handles = new NativeXgboost()) {
        return new Boosted(train(handles, handles.matrix(set.local()), params, trees));
      } catch (XGBoostError e) {
        throw NativeXgboost.failure(e);
      }
    }
    SparkContext context = set.spark().sparkContext();
    if (!context.isLocal()) {
      // Rows that were too many for the driver go to one executor only if there is no other.
      int fewest = context.statusTracker().getExecutorInfos().length > 2 ? 2 : 1;
      int wanted = Math.max(fewest, set.distributed().getNumPartitions() / PARTITIONS_PER_WORKER);
      return onWorkers(candidate, set, Math.min(wanted, context.defaultParallelism()));
    }
    // On one machine, one task on all cores does the same with no tracker and no open ports.
    params.put("nthread", context.defaultParallelism());
    int rows = Math.toIntExact(set.distributed().count());
    int width = set.width();
    return new Boosted(
        set.distributed()
            .coalesce(1)
            .mapPartitions(
                points -> List.of(trainInTask(points, rows, width, params, trees)).iterator())
            .collect()
            .get(0));
  }

  /** XGBoost4J-Spark: each worker holds a part of the rows, and they grow each tree together. */
  static Boosted onWorkers(Candidate candidate, TrainingSet set, int workers) {
    Map<String, Object> params = XgboostParams.of(candidate, set);
    params.remove("nthread");
    params.put("num_round", candidate.whole(Parameter.TREES, USUAL_TREES));
    params.put("num_workers", workers);
    params.put("weight_col", TrainingSet.WEIGHT);
    if (set.hasOffsets()) {
      params.put("base_margin_col", TrainingSet.OFFSET);
    }
    params.put("rabit_tracker_host_ip", set.spark().conf().get("spark.driver.host"));
    return set.withFrame(frame -> new Boosted(trainOnWorkers(frame, params, set.churn())));
  }

  private static byte[] trainOnWorkers(
      Dataset<Row> frame, Map<String, Object> params, boolean churn) {
    scala.collection.immutable.Map<String, Object> settings =
        scala.collection.immutable.Map.from(CollectionConverters.asScala(params));
    ml.dmlc.xgboost4j.scala.Booster booster =
        churn
            ? new XGBoostClassifier(settings).fit(frame).nativeBooster()
            : new XGBoostRegressor(settings).fit(frame).nativeBooster();
    try {
      return booster.toByteArray("ubj");
    } catch (XGBoostError e) {
      throw NativeXgboost.failure(e);
    } finally {
      booster.dispose();
    }
  }

  private static byte[] trainInTask(
      Iterator<Point> points, int rows, int width, Map<String, Object> params, int trees)
      throws XGBoostError {
    try (NativeXgboost handles = new NativeXgboost()) {
      return train(handles, handles.matrix(points, rows, width), params, trees);
    }
  }

  private static byte[] train(
      NativeXgboost handles, DMatrix matrix, Map<String, Object> params, int trees)
      throws XGBoostError {
    Booster booster = handles.own(XGBoost.train(matrix, params, trees, Map.of(), null, null));
    return booster.toByteArray("ubj");
  }
}
