package io.churnline.model.learn;

import io.churnline.pipeline.spec.Parameter;
import java.util.HashMap;
import java.util.Map;

/** A candidate's settings in XGBoost's words. */
final class XgboostParams {
  private XgboostParams() {}

  static Map<String, Object> of(Candidate candidate, TrainingSet set) {
    Map<String, Object> params = new HashMap<>();
    params.put("objective", objective(candidate, set.churn()));
    params.put("tree_method", "hist");
    params.put("eta", candidate.number(Parameter.STEP_SIZE));
    params.put("max_depth", candidate.whole(Parameter.MAX_DEPTH));
    params.put("max_bin", candidate.whole(Parameter.MAX_BINS));
    params.put("min_child_weight", candidate.number(Parameter.MIN_LEAF));
    params.put("subsample", candidate.number(Parameter.SUBSAMPLE));
    params.put("colsample_bytree", candidate.number(Parameter.COLSAMPLE));
    params.put("lambda", candidate.number(Parameter.REG_PARAM));
    if (set.hasOffsets() || huber(candidate)) {
      // Whatever makes a raw score of 0: the offsets, or the centred targets, set the level.
      params.put("base_score", set.churn() ? 0.5 : candidate.logLink() ? 1.0 : 0.0);
    }
    params.put("seed", (long) set.seed());
    // XGBoost's generator belongs to the thread, which other boosters use in between.
    params.put("seed_per_iteration", true);
    params.put("verbosity", 0);
    // Candidates run side by side, which is faster than one at a time on all cores.
    params.put("nthread", 1);
    return params;
  }

  private static String objective(Candidate candidate, boolean churn) {
    if (churn) {
      return "binary:logistic";
    }
    return switch (candidate.text(Parameter.LOSS)) {
      case "huber" -> "reg:pseudohubererror";
      case "absolute" -> "reg:absoluteerror";
      case "tweedie" -> "reg:tweedie";
      default -> "reg:squarederror";
    };
  }

  private static boolean huber(Candidate candidate) {
    return candidate.text(Parameter.LOSS).equals("huber");
  }
}
