package io.churnline.pipeline.columns;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/**
 * One column that a model may learn from.
 *
 * @param name the column's name, which may hold any character
 * @param description what people call it, such as "days since the last event"
 * @param categorical true for a string column, false for a double column
 * @param wording null for a plain value that is a topic of its own
 */
public record FeatureInfo(
    String name, String description, boolean categorical, ReasonWording wording)
    implements Serializable {
  /** Ends the description of a feature that holds a point in time. */
  public static final String TIME_UNIT = " (days since 1970)";

  private static final Pattern WHOLE_DOUBLE = Pattern.compile("-?\\d+\\.0|-?\\d\\.\\d+E\\d\\d?");

  public FeatureInfo(String name, String description, boolean categorical) {
    this(name, description, categorical, null);
  }

  public FeatureInfo worded(ReasonWording newWording) {
    return new FeatureInfo(name, description, categorical, newWording);
  }

  public String topic() {
    return wording == null ? name : wording.topic();
  }

  public ReasonWording.Unit unit() {
    return wording == null ? ReasonWording.Unit.NUMBER : wording.unit();
  }

  public boolean wordedAsLastResort() {
    return wording != null && wording.lastResort();
  }

  public boolean holdsTime() {
    return description.endsWith(TIME_UNIT);
  }

  /** One of a category's values, for people. Models know the code 200 as "200.0". */
  public String level(String stored) {
    return unit() == ReasonWording.Unit.CODE ? code(stored) : stored;
  }

  /** "200" for "200.0". Other text stays as it is. */
  public static String code(String text) {
    return WHOLE_DOUBLE.matcher(text).matches()
        ? new BigDecimal(text).stripTrailingZeros().toPlainString()
        : text;
  }
}
