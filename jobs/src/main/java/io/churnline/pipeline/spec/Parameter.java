package io.churnline.pipeline.spec;

import static io.churnline.pipeline.spec.Family.BOOSTED_TREES;
import static io.churnline.pipeline.spec.Family.DECISION_TREE;
import static io.churnline.pipeline.spec.Family.GLM;
import static io.churnline.pipeline.spec.Family.LINEAR_REGRESSION;
import static io.churnline.pipeline.spec.Family.LINEAR_SVM;
import static io.churnline.pipeline.spec.Family.LOGISTIC_REGRESSION;
import static io.churnline.pipeline.spec.Family.NAIVE_BAYES;
import static io.churnline.pipeline.spec.Family.RANDOM_FOREST;
import static io.churnline.pipeline.spec.Family.XGBOOST;

import io.churnline.support.Suggestions;
import io.churnline.support.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.math.NumberUtils;

/** A key of a model's grid. */
public enum Parameter {
  SCALE,
  TOP_K,
  TOTALS,
  LEVELS,
  TRANSFORM,
  REG_PARAM,
  ELASTIC_NET,
  MAX_ITER,
  SMOOTHING,
  VARIANCE_POWER,
  IMPURITY,
  MAX_DEPTH,
  MAX_BINS,
  MIN_LEAF,
  TREES,
  STEP_SIZE,
  SUBSAMPLE,
  COLSAMPLE,
  LOSS;

  /** As it is written in a pipeline file. */
  public String key() {
    return Words.lowerCase(this);
  }

  static Parameter named(String key, Family family, String place) {
    List<String> keys =
        Arrays.stream(values()).filter(p -> p.appliesTo(family)).map(Parameter::key).toList();
    Settings.check(
        keys.contains(key),
        place,
        "is not a setting of " + family.key() + ". " + Suggestions.forName(key, keys));
    return valueOf(key.toUpperCase(Locale.ROOT));
  }

  public boolean appliesTo(Family family) {
    return switch (this) {
      case TOP_K, TOTALS -> true;
      case SCALE -> family.linear() && family != NAIVE_BAYES;
      case TRANSFORM -> family == LINEAR_REGRESSION || !family.linear();
      case REG_PARAM -> family == XGBOOST || (family.linear() && family != NAIVE_BAYES);
      case ELASTIC_NET -> family == LOGISTIC_REGRESSION || family == LINEAR_REGRESSION;
      case MAX_ITER ->
          Set.of(LOGISTIC_REGRESSION, LINEAR_SVM, LINEAR_REGRESSION, GLM).contains(family);
      case SMOOTHING -> family == NAIVE_BAYES;
      case VARIANCE_POWER -> family == GLM;
      case IMPURITY -> family == DECISION_TREE || family == RANDOM_FOREST;
      case MAX_DEPTH, MAX_BINS, MIN_LEAF -> !family.linear();
      case TREES, SUBSAMPLE, COLSAMPLE -> !family.linear() && family != DECISION_TREE;
      case STEP_SIZE -> family == BOOSTED_TREES || family == XGBOOST;
      case LOSS, LEVELS -> family == XGBOOST;
    };
  }

  /** Its value where a grid gives none. Empty where no value could stand for leaving it out. */
  public Optional<String> usualFor(Family family) {
    return Optional.ofNullable(
        switch (this) {
          case TOP_K -> null;
          case SCALE -> "standard";
          case TOTALS -> "false";
          case LEVELS -> "mean";
          case TRANSFORM -> "none";
          case IMPURITY -> "gini";
          case LOSS -> "squared";
          case REG_PARAM -> family == XGBOOST ? "1" : "0.001";
          case ELASTIC_NET -> "0";
          case MAX_ITER -> family == GLM ? "25" : "100";
          case SMOOTHING, MIN_LEAF, SUBSAMPLE -> "1";
          case VARIANCE_POWER -> "1.5";
          case STEP_SIZE -> "0.1";
          case MAX_DEPTH -> family == XGBOOST ? "4" : family == RANDOM_FOREST ? "8" : "5";
          case MAX_BINS -> family == XGBOOST ? "256" : "32";
          case TREES -> family == XGBOOST ? null : family == RANDOM_FOREST ? "50" : "20";
          case COLSAMPLE -> family == XGBOOST ? "1" : null;
        });
  }

  boolean suits(boolean churn) {
    return switch (this) {
      case IMPURITY -> churn;
      case TRANSFORM, LOSS -> !churn;
      default -> true;
    };
  }

  void check(String value, String place) {
    double number = NumberUtils.toDouble(value, Double.NaN);
    int whole = NumberUtils.toInt(value, -1);
    String rule =
        switch (this) {
          case SCALE -> oneOf(value, "none", "standard", "min_max", "log", "spline");
          case TRANSFORM -> oneOf(value, "none", "sqrt", "fourth_root", "log");
          case LEVELS -> oneOf(value, "mean", "rank");
          case IMPURITY -> oneOf(value, "gini", "entropy");
          case LOSS -> oneOf(value, "squared", "huber", "absolute", "tweedie");
          case TOTALS -> oneOf(value, "true", "false");
          case TOP_K, MIN_LEAF -> unless(whole >= 1, "a whole number from 1");
          case MAX_ITER, TREES ->
              unless(whole >= 1 && whole <= 100_000, "a whole number from 1 to 100000");
          case MAX_BINS -> unless(whole >= 2 && whole <= 65_536, "a whole number from 2 to 65536");
          case MAX_DEPTH -> unless(whole >= 1 && whole <= 30, "a whole number from 1 to 30");
          case REG_PARAM, SMOOTHING -> unless(number >= 0 && Double.isFinite(number), "0 or more");
          case ELASTIC_NET -> unless(number >= 0 && number <= 1, "from 0 to 1");
          case VARIANCE_POWER -> unless(number >= 1 && number <= 2, "from 1 to 2 (Gamma)");
          case STEP_SIZE, SUBSAMPLE, COLSAMPLE ->
              unless(number > 0 && number <= 1, "above 0 and at most 1");
        };
    Settings.check(rule == null, place, "must be " + rule + ", not '" + value + "'");
  }

  private static String oneOf(String value, String... choices) {
    return unless(List.of(choices).contains(value), "one of " + String.join(", ", choices));
  }

  private static String unless(boolean holds, String rule) {
    return holds ? null : rule;
  }
}
