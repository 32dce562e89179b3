package io.churnline.features;

import java.io.Serializable;

/**
 * A customer is in the cohort only if the measure has a value from {@code least} to {@code most}.
 */
record CohortRule(Measure measure, double least, double most) implements Serializable {

  static CohortRule atLeast(double least, Measure measure) {
    return new CohortRule(measure, least, Double.POSITIVE_INFINITY);
  }

  static CohortRule atMost(double most, Measure measure) {
    return new CohortRule(measure, 0, most);
  }

  boolean admits(Object value) {
    return value instanceof Double number && number >= least && number <= most;
  }
}
