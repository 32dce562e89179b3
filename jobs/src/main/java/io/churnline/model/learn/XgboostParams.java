package io.churnline.model.learn;

import io.churnline.model.data.Numbers;
import io.churnline.pipeline.Parameter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A candidate's settings in XGBoost's words. */
final class XgboostParams {
  static final String MONOTONE = "monotone_constraints";

  private static final double CLEAR_TREND = 0.05;
  private static final int ROWS_FOR_TRENDS = 10_000;

  private XgboostParams() {}

  static Map<String, Object> of(Candidate candidate, TrainingSet set) {
    Map<String, Object> params = new HashMap<>();
    params.put("objective", objective(candidate, set.churn()));
    params.put("tree_method", "hist");
    params.put("eta", candidate.number(Parameter.STEP_SIZE, 0.1));
    params.put("max_depth", candidate.whole(Parameter.MAX_DEPTH, 4));
    params.put("max_bin", candidate.whole(Parameter.MAX_BINS, 256));
    params.put("min_child_weight", candidate.number(Parameter.MIN_LEAF, 1));
    params.put("subsample", candidate.number(Parameter.SUBSAMPLE, 1));
    params.put("colsample_bytree", candidate.number(Parameter.COLSAMPLE, 1));
    params.put("lambda", candidate.number(Parameter.REG_PARAM, 1));
    params.put("seed", (long) set.seed());
    // XGBoost's generator belongs to the thread, which other boosters use in between.
    params.put("seed_per_iteration", true);
    params.put("verbosity", 0);
    // Candidates run side by side, which is faster than one at a time on all cores.
    params.put("nthread", 1);
    if (candidate.enabled(Parameter.MONOTONE)) {
      params.put(
          MONOTONE,
          Arrays.stream(trends(set))
              .mapToObj(Integer::toString)
              .collect(Collectors.joining(",", "(", ")")));
    }
    return params;
  }

  private static String objective(Candidate candidate, boolean churn) {
    if (churn) {
      return "binary:logistic";
    }
    return switch (candidate.text(Parameter.LOSS, "squared")) {
      case "huber" -> "reg:pseudohubererror";
      case "tweedie" -> "reg:tweedie";
      default -> "reg:squarederror";
    };
  }

  /** For each term, 1 or -1 where the target clearly rises or falls with it, and otherwise 0. */
  static int[] trends(TrainingSet set) {
    List<Point> points = set.local().subList(0, Math.min(set.local().size(), ROWS_FOR_TRENDS));
    double[] targets = points.stream().mapToDouble(Point::target).toArray();
    double clear = Math.max(CLEAR_TREND, 3 / Math.sqrt(points.size()));
    int[] trends = new int[set.width()];
    Arrays.setAll(
        trends,
        term -> {
          double[] values = points.stream().mapToDouble(point -> point.vector()[term]).toArray();
          double correlation = Numbers.correlation(Numbers.ranks(values), targets);
          return Math.abs(correlation) < clear ? 0 : (int) Math.signum(correlation);
        });
    return trends;
  }
}
