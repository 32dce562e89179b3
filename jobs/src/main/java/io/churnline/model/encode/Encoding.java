package io.churnline.model.encode;

/**
 * How a candidate wants its inputs.
 *
 * @param totals whether sums of related columns are among them
 * @param topK how many inputs to select by a chi-squared test; null for all
 * @param bounded whether numbers are held to the range that was seen, also where the scale would
 *     not do that
 */
public record Encoding(Scale scale, boolean totals, Integer topK, boolean bounded) {
  /** Tenure and running totals outgrow every example as time passes. */
  public Encoding overTime() {
    return new Encoding(scale, totals, topK, !scale.forTrees());
  }

  public enum Scale {
    /** For XGBoost: numbers as they are, missing or not. */
    RAW,
    /** As RAW, and a category's levels are ranked by how common they are. */
    RANKED,
    /** For MLlib's trees, which know no missing values. */
    FILLED,
    NONE,
    STANDARD,
    MIN_MAX,
    /** Skewed numbers are log-scaled, and all are standardised. */
    LOG,
    /** As LOG, and the slope may change at each quartile. */
    SPLINE;

    boolean forTrees() {
      return this == RAW || this == RANKED || this == FILLED;
    }
  }
}
