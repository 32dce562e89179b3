package io.churnline.job.features.plan;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A customer is in the cohort only if a measure has a value from {@code least} to {@code most}.
 *
 * @param measures one; or two, for their difference, where a customer without the first passes
 */
public record CohortRule(List<Measure> measures, double least, double most)
    implements Serializable {
  static CohortRule atLeast(double least, Measure measure) {
    return new CohortRule(List.of(measure), least, Double.POSITIVE_INFINITY);
  }

  static CohortRule atMost(double most, Measure measure) {
    return new CohortRule(List.of(measure), 0, most);
  }

  /** Admits those who never churned, and those who were active so many days after they last did. */
  static CohortRule backAfter(int days, Measure daysSinceChurn, Measure daysSinceActive) {
    return new CohortRule(List.of(daysSinceChurn, daysSinceActive), days, Double.POSITIVE_INFINITY);
  }

  /**
   * @param values gives that of each measure, by its place
   */
  public boolean admits(IntFunction<Object> values) {
    if (!(values.apply(0) instanceof Double first)) {
      return measures.size() == 2;
    }
    Object second = measures.size() == 2 ? values.apply(1) : (Object) 0.0;
    return second instanceof Double other && first - other >= least && first - other <= most;
  }
}
