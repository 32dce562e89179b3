package io.churnline.job.features.plan;

import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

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

  public enum Kind {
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

  /** A record's value, as a double or as the bytes of its text; null for a count of records. */
  public Column valueColumn() {
    if (value == null) {
      return null;
    }
    return text ? value.column().cast("string").cast("binary") : value.column().cast("double");
  }

  /** Whether a record counts; null if all do. */
  public Column whereColumn() {
    return where == null ? null : where.column();
  }

  /** The same for partials that read the same values. */
  public Object valueKey() {
    return Arrays.asList(value, text);
  }

  public Object whereKey() {
    return Arrays.asList(where);
  }

  public DataType storedType() {
    DataType ofValue = text ? DataTypes.StringType : DataTypes.DoubleType;
    return switch (kind) {
      case COUNT -> DataTypes.LongType;
      case DISTINCT -> DataTypes.createArrayType(ofValue);
      default -> ofValue;
    };
  }
}
