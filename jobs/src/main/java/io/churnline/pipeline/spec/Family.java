package io.churnline.pipeline.spec;

import io.churnline.support.Words;

/** A kind of model. */
public enum Family {
  /** Linear models, XGBoost and their blend, with settings found on validation data. */
  AUTO,
  LOGISTIC_REGRESSION,
  LINEAR_SVM,
  NAIVE_BAYES,
  LINEAR_REGRESSION,
  GLM,
  DECISION_TREE,
  RANDOM_FOREST,
  BOOSTED_TREES,
  XGBOOST;

  /** As it is written in a pipeline file. */
  public String key() {
    return Words.lowerCase(this);
  }

  public boolean linear() {
    return switch (this) {
      case LOGISTIC_REGRESSION, LINEAR_SVM, NAIVE_BAYES, LINEAR_REGRESSION, GLM -> true;
      default -> false;
    };
  }

  boolean predicts(boolean churn) {
    return switch (this) {
      case LOGISTIC_REGRESSION, LINEAR_SVM, NAIVE_BAYES -> churn;
      case LINEAR_REGRESSION, GLM -> !churn;
      default -> true;
    };
  }
}
