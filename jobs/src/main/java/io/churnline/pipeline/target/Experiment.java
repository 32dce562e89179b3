package io.churnline.pipeline.target;

/**
 * A past experiment in a customer table.
 *
 * @param column says what each customer was given
 * @param control its value for those who were left alone
 */
public record Experiment(String column, String control) {
  /** It has no column. */
  public static final Experiment NONE = new Experiment(null, null);
}
