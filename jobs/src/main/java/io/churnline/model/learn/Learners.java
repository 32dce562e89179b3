package io.churnline.model.learn;

import static io.churnline.pipeline.spec.Family.BOOSTED_TREES;
import static io.churnline.pipeline.spec.Family.DECISION_TREE;
import static io.churnline.pipeline.spec.Family.RANDOM_FOREST;
import static io.churnline.pipeline.spec.Family.XGBOOST;

import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Parameter;
import org.apache.spark.sql.SparkSession;

/** Fits a candidate of any family. */
public final class Learners {
  private static final int TREES_AVERAGED = 4;

  private Learners() {}

  /**
   * How many rows of this width can be fitted on. Only XGBoost needs them all in memory at once.
   */
  public static long mostRows(Candidate candidate, int width, SparkSession spark) {
    return candidate.family() == Family.XGBOOST
        ? XgboostLearner.mostRows(width, spark.sparkContext())
        : Long.MAX_VALUE;
  }

  public static Predictor fit(Candidate candidate, TrainingSet set) {
    return switch (candidate.family()) {
      case XGBOOST -> XgboostLearner.fit(candidate, set, 1);
      case DECISION_TREE, RANDOM_FOREST, BOOSTED_TREES -> MllibTrees.fit(candidate, set);
      default ->
          candidate.automatic() ? Ridge.fit(candidate, set) : MllibLinear.fit(candidate, set);
    };
  }

  /**
   * XGBoost with several trees in each round, whose mean owes less to the luck of their samples.
   */
  public static Predictor fitAveraged(Candidate candidate, TrainingSet set) {
    // XGBoost sets the leaves of this loss afterwards, which it can do for one tree only.
    boolean alone = candidate.text(Parameter.LOSS).equals("absolute");
    return XgboostLearner.fit(candidate, set, alone ? 1 : TREES_AVERAGED);
  }
}
