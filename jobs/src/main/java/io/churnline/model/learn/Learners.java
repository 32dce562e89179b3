package io.churnline.model.learn;

/** Fits a candidate of any family. */
public final class Learners {
  private Learners() {}

  public static Predictor fit(Candidate candidate, TrainingSet set) {
    return switch (candidate.family()) {
      case XGBOOST -> XgboostLearner.fit(candidate, set);
      case DECISION_TREE, RANDOM_FOREST, BOOSTED_TREES -> MllibTrees.fit(candidate, set);
      // MLlib runs a Spark job per iteration, which is too slow for a search that nobody asked for.
      default ->
          candidate.automatic() && set.distributed() == null
              ? Ridge.fit(candidate, set)
              : MllibLinear.fit(candidate, set);
    };
  }
}
