package io.churnline.model.learn;

import io.churnline.pipeline.spec.Parameter;
import io.churnline.support.spark.PrivateCalls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.jdk.javaapi.CollectionConverters;

/** Fits a set number of XGBoost trees, wherever the rows are. */
final class XgboostLearner {
  private static final Logger LOG = LoggerFactory.getLogger(XgboostLearner.class);
  private static final int USUAL_TREES = 100;
  private static final int PARTITIONS_PER_WORKER = 2;

  // XGBoost takes about 14 bytes for each, outside the heap.
  private static final long CELLS_PER_WORKER = 30_000_000;
  // What it keeps of a row besides its cells, counted in cells.
  private static final int CELLS_OF_A_ROW = 4;

  private XgboostLearner() {}

  static long mostRows(int width, SparkContext context) {
    return workers(context, Integer.MAX_VALUE) * CELLS_PER_WORKER / (width + CELLS_OF_A_ROW);
  }

  static Boosted fit(Candidate candidate, TrainingSet set, int treesPerRound) {
    Map<String, Object> params = XgboostParams.of(candidate, set);
    params.put("num_parallel_tree", treesPerRound);
    int trees = candidate.whole(Parameter.TREES, USUAL_TREES);
    int width = set.width();
    if (set.distributed() == null) {
      return new Boosted(train(set.local().iterator(), set.local().size(), width, params, trees));
    }
    SparkContext context = set.spark().sparkContext();
    int workers = workers(context, set.distributed().getNumPartitions());
    if (workers > 1) {
      return onWorkers(candidate, set, workers);
    }
    // One task on all cores does the same as one worker, with no tracker and no open ports.
    params.put("nthread", coresOfOneMachine(context));
    int rows = Math.toIntExact(set.distributed().count());

    return new Boosted(
        set.distributed()
            .coalesce(1)
            .mapPartitions(points -> List.of(train(points, rows, width, params, trees)).iterator())
            .collect()
            .get(0));
  }

  /** Workers run as a barrier stage: all at once, and never under dynamic allocation. */
  private static int workers(SparkContext context, int partitions) {
    if (context.isLocal()) {
      return 1;
    }
    if (context.getConf().getBoolean("spark.dynamicAllocation.enabled", false)) {
      LOG.warn(
          "XGBoost is fitted on one executor. Set spark.dynamicAllocation.enabled=false to spread it over all.");
      return 1;
    }
    String host = context.getConf().get("spark.driver.host");
    if (!trackerCanListenOn(host)) {
      LOG.warn("XGBoost is fitted on one executor, since its tracker cannot listen on {}.", host);
      return 1;
    }
    // Rows that were too many for the driver go to one executor only if there is no other.
    int fewest = context.statusTracker().getExecutorInfos().length > 2 ? 2 : 1;
    return Math.min(
        Math.max(fewest, partitions / PARTITIONS_PER_WORKER), PrivateCalls.taskSlots(context));
  }

  /**
   * The tracker binds the very address that it gives its workers, and takes no brackets. A driver
   * may be known by an address that is not its machine's own, as on EMR Serverless.
   */
  private static boolean trackerCanListenOn(String host) {
    if (host.startsWith("[")) {
      return false;
    }
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getByName(host))) {
      return probe.isBound();
    } catch (IOException e) {
      return false;
    }
  }

  private static int coresOfOneMachine(SparkContext context) {
    int perTask = context.getConf().getInt("spark.task.cpus", 1);
    return context.isLocal()
        ? PrivateCalls.taskSlots(context) * perTask
        : context.getConf().getInt("spark.executor.cores", perTask);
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

  private static byte[] train(
      Iterator<Point> points, int rows, int width, Map<String, Object> params, int trees) {
    try (NativeXgboost handles = new NativeXgboost()) {
      DMatrix matrix = handles.matrix(points, rows, width);
      Booster booster = handles.own(XGBoost.train(matrix, params, trees, Map.of(), null, null));
      return booster.toByteArray("ubj");
    } catch (XGBoostError e) {
      throw NativeXgboost.failure(e);
    }
  }
}
