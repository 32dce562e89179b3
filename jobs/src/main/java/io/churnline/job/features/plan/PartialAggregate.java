package io.churnline.job.features.plan;

import static org.apache.spark.sql.functions.aggregate;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_list;
import static org.apache.spark.sql.functions.collect_set;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.isnan;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.sort_array;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.when;

import io.churnline.lake.table.LakeColumns;
import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import java.io.Serializable;
import org.apache.spark.sql.Column;

/**
 * One column of a {@code daily} table: what a day's records contribute to a feature.
 *
 * @param value null for a count
 * @param where null for all records
 * @param text whether the value is kept as text and not as a number
 */
public record PartialAggregate(
    String source, Kind kind, RowExpression value, RowExpression where, boolean text)
    implements Serializable {

  enum Kind {
    COUNT,
    SUM,
    MIN,
    MAX,
    DISTINCT,
    /** The day's last value that is not null. */
    LAST,
    /** The value of the day's last record, even if it is null. */
    CURRENT
  }

  static PartialAggregate countOf(String source, RowExpression where) {
    return new PartialAggregate(source, Kind.COUNT, null, where, false);
  }

  public String columnName() {
    return Words.lowerCase(kind) + "_" + Fingerprint.of(value, where, text).substring(0, 10);
  }

  /** The aggregate over one customer's clean records of one day. */
  public Column perDay() {
    Column matches = where == null ? lit(true) : where.column();
    Column values = value == null ? lit(1) : value.column().cast(text ? "string" : "double");
    Column matching =
        when(text || value == null ? matches : matches.and(isnan(values).equalTo(false)), values);
    return switch (kind) {
      case COUNT -> count(matching);
      // Sorted, because a floating-point sum depends on its order, and a rerun must not differ.
      case SUM -> aggregate(sort_array(collect_list(matching)), lit(0.0), Column::plus);
      case MIN -> min(matching);
      case MAX -> max(matching);
      case DISTINCT -> sort_array(collect_set(matching));
      case LAST -> latest(matching.isNotNull(), values);
      case CURRENT -> latest(matches, values);
    };
  }

  private static Column latest(Column eligible, Column values) {
    Column ordered =
        struct(
            col(LakeColumns.CLEAN_TIME),
            col(LakeColumns.CLEAN_FILE),
            col(LakeColumns.CLEAN_LINE),
            values.as("value"));
    return max(when(eligible, ordered)).getField("value");
  }
}
