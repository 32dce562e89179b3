package io.churnline.model.learn;

/** Fits a candidate of any family. */
public final class Learners {
  private Learners() {}

  public static Predictor fit(Candidate candidate, TrainingSet set) {
    return switch (candidate.family()) {
      case XGBOOST -> XgboostLearner.fit(candidate, set);
      case DECISION_TREE, RANDOM_FOREST, BOOSTED_TREES -> MllibTrees.fit(candidate, set);
      default ->
          candidate.automatic() ? Ridge.fit(candidate, set) : MllibLinear.fit(candidate, set);
    };
  }
}
