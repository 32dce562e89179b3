package io.churnline.job.features.plan;

import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.to_date;
import static org.apache.spark.sql.functions.typeof;
import static org.apache.spark.sql.functions.unix_date;
import static org.apache.spark.sql.functions.when;

import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.columns.Columns;
import java.io.Serializable;
import org.apache.spark.sql.Column;

/**
 * A value or condition over one row. Automatic features are built from these and not from SQL text,
 * so no column name or value in the data can ever be taken for SQL.
 */
public sealed interface RowExpression extends Serializable
    permits RowExpression.Is,
        RowExpression.Field,
        RowExpression.Ratio,
        RowExpression.Sql,
        RowExpression.Both,
        RowExpression.Product,
        RowExpression.EpochDay {
  Column column();

  /** SQL that the user wrote, and that has been checked. */
  record Sql(String sql) implements RowExpression {
    @Override
    public Column column() {
      return expr(sql);
    }
  }

  record Field(String field) implements RowExpression {
    @Override
    public Column column() {
      return Columns.named(field);
    }
  }

  record Is(Field left, String text) implements RowExpression {
    @Override
    public Column column() {
      return left.column().cast("string").equalTo(text);
    }
  }

  record Both(RowExpression first, RowExpression second) implements RowExpression {
    @Override
    public Column column() {
      return first.column().and(second.column());
    }
  }

  record Product(Field factor, Field times) implements RowExpression {
    @Override
    public Column column() {
      return factor.column().multiply(times.column());
    }
  }

  /** Null where the divisor, with {@code plus} added, is 0. */
  record Ratio(String dividend, String divisor, double plus) implements RowExpression {
    @Override
    public Column column() {
      return org.apache.spark.sql.functions.try_divide(
          Columns.named(dividend), Columns.named(divisor).plus(plus));
    }
  }

  /** The day, counted from 1970, of a time or of a number of units since 1970. */
  record EpochDay(Field time, double unitsPerSecond) implements RowExpression {
    @Override
    public Column column() {
      Column seconds = time.column().cast("double").divide(unitsPerSecond);
      // Among numbers, a 0 or a stray value is no date. Clean has seen to that for times.
      Column isDate = typeof(time.column()).equalTo("timestamp").or(seconds.between(1e8, 5e9));
      return when(isDate, unix_date(to_date(seconds.cast("timestamp"))));
    }
  }

  static RowExpression of(UserSql sql) {
    return sql.isColumn() ? new Field(sql.text()) : new Sql(sql.text());
  }

  /** Either may be null, which stands for no condition. */
  static RowExpression both(RowExpression first, RowExpression second) {
    if (first == null || second == null) {
      return first == null ? second : first;
    }
    return new Both(first, second);
  }
}
