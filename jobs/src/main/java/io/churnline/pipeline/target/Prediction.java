package io.churnline.pipeline.target;

/**
 * What a score is. It is all that a model or the report needs to choose a loss, a metric or a word.
 */
public enum Prediction {
  PROBABILITY,
  AMOUNT;

  /** Whether a list flags whom to contact, and so can show a campaign's picks. */
  public boolean flags() {
    return this == PROBABILITY;
  }

  /** The SQL type in which labels are exported. */
  public String labelType() {
    return this == PROBABILITY ? "int" : "double";
  }
}
