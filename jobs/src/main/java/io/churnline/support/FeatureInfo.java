package io.churnline.support;

import java.io.Serializable;

/**
 * One column that a model may learn from.
 *
 * @param name the column's name, which may hold any character
 * @param description what a person reads in a reason, such as "days since last event"
 * @param categorical true for a string column, false for a double column
 */
public record FeatureInfo(String name, String description, boolean categorical)
    implements Serializable {
  /** Ends the description of a feature that holds a point in time. */
  public static final String TIME_UNIT = " (days since 1970)";

  public boolean holdsTime() {
    return description.endsWith(TIME_UNIT);
  }
}
