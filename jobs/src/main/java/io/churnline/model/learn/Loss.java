package io.churnline.model.learn;

import io.churnline.pipeline.spec.Family;

/** What one row costs a linear model, and the first two derivatives of that by its margin. */
enum Loss {
  LOGISTIC,
  SQUARED,
  /** Half the Tweedie deviance, with variance power 1.5 and a log link. */
  TWEEDIE;

  static Loss of(Family family) {
    return switch (family) {
      case LOGISTIC_REGRESSION -> LOGISTIC;
      case LINEAR_REGRESSION -> SQUARED;
      case GLM -> TWEEDIE;
      default -> throw new IllegalArgumentException(family + " has no smooth loss");
    };
  }

  double value(double margin, double target) {
    return switch (this) {
      case LOGISTIC ->
          Math.max(margin, 0) + Math.log(1 + Math.exp(-Math.abs(margin))) - target * margin;
      case SQUARED -> (margin - target) * (margin - target) / 2;
      case TWEEDIE ->
          2 * (target * Math.exp(-margin / 2) + Math.exp(margin / 2) - 2 * Math.sqrt(target));
    };
  }

  double slope(double margin, double target) {
    return switch (this) {
      case LOGISTIC -> 1 / (1 + Math.exp(-margin)) - target;
      case SQUARED -> margin - target;
      case TWEEDIE -> Math.exp(margin / 2) - target * Math.exp(-margin / 2);
    };
  }

  double bend(double margin, double target) {
    return switch (this) {
      case LOGISTIC -> 1 / (2 + Math.exp(margin) + Math.exp(-margin));
      case SQUARED -> 1;
      case TWEEDIE -> (Math.exp(margin / 2) + target * Math.exp(-margin / 2)) / 2;
    };
  }
}
