package io.churnline.job.features.plan;

import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.spec.Window;
import io.churnline.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * One column of {@code features}: a measure, or else a formula over the columns before it.
 *
 * @param since the first as-of date that has it, or null if all do
 */
public record Feature(FeatureInfo info, Measure measure, RowExpression formula, LocalDate since)
    implements Serializable {

  static Feature of(FeatureInfo info, Measure measure) {
    return new Feature(info, measure, null, null);
  }

  static Feature of(FeatureInfo info, RowExpression formula) {
    return new Feature(info, null, formula, null);
  }

  static Feature measured(String name, String description, Measure measure) {
    Window window = measure.window();
    String described = description + during(window);
    return of(new FeatureInfo(windowed(name, window), described, measure.categorical()), measure);
  }

  /** {@code plays_7d} for a window of days, and plain {@code plays} for all history. */
  static String windowed(String name, Window window) {
    return window.coversAll() ? name : name + "_" + window.days() + "d";
  }

  /** " in the last 4 weeks", or nothing for all history. */
  static String during(Window window) {
    return window.coversAll() ? "" : " in the last " + span(window);
  }

  static String span(Window window) {
    int days = window.days();
    if (days > 7 && days % 7 == 0) {
      return days / 7 + " weeks";
    }
    return days == 1 ? "day" : Words.counted(days, "day");
  }

  Feature from(LocalDate firstDate) {
    return new Feature(info, measure, formula, firstDate);
  }

  Feature worded(ReasonWording wording) {
    return new Feature(info.worded(wording), measure, formula, since);
  }

  public String name() {
    return info.name();
  }

  public DataType type() {
    return info.categorical() ? DataTypes.StringType : DataTypes.DoubleType;
  }
}
