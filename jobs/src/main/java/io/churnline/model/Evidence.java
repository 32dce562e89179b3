package io.churnline.model;

/** What some rows show of a new model against an older one. */
public sealed interface Evidence permits Contest, ValidationGap {
  /** Beyond chance, which one of two equal models is in 2.5% of cases. */
  boolean isWorse();

  /** Whether it leads, or lags by too little to matter. */
  boolean comesClose();

  default boolean isClearlyWorse() {
    return isWorse() && !comesClose();
  }

  /** Both figures, what they were measured on, and whether the gap is beyond chance. */
  String describe(String olderId);
}
