package io.churnline.pipeline.target;

import io.churnline.pipeline.spec.ColumnType;

/**
 * The column of a customer table that holds the label.
 *
 * @param key that of the setting that names it
 * @param positive its value for churn; null where that is True, Yes or 1, and for an amount
 */
public record LabelColumn(String key, String name, ColumnType type, String positive) {
  /** The last word of its key: "label" or "target". */
  public String role() {
    return key.substring(key.indexOf('.') + 1);
  }
}
