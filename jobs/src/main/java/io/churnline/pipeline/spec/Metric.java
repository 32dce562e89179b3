package io.churnline.pipeline.spec;

import io.churnline.support.Words;

/** What candidates are compared on. */
public enum Metric {
  LOG_LOSS,
  ROC_AUC,
  PR_AUC,
  LIFT,
  F1,
  WEIGHTED_F1,
  BALANCED_ACCURACY,
  PRECISION,
  RECALL,
  MAE,
  MSE,
  RMSE,
  R2;

  /** As it is written in a pipeline file. */
  public String key() {
    return Words.lowerCase(this);
  }

  public boolean lowerIsBetter() {
    return this == LOG_LOSS || this == MAE || this == MSE || this == RMSE;
  }

  public boolean measuresChurn() {
    return this != MAE && this != MSE && this != RMSE && this != R2;
  }
}
