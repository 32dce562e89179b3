package io.churnline.job.ingest;

import java.io.Serializable;
import java.util.Objects;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/**
 * A row of a table or of {@code raw}, with what it is recognised by.
 *
 * @param unit where it belongs under today's settings
 * @param slice where {@code raw} has it; null for a row that was just fetched
 * @param key the table's key as a number; null if it has none
 * @param line what {@code raw} stores as its line; null for its number in the unit
 * @param order its place in the unit, before its position; may be null
 * @param customer a hash of the id, and of a period's first day
 * @param time in microseconds; null if it has none, or the source is undated
 * @param ended whether it is a period that has stopped, and so is history
 * @param text null where it is not needed
 */
record TableRow(
    String unit,
    String slice,
    Long key,
    Long line,
    Long order,
    long customer,
    Long time,
    Long changed,
    boolean forgotten,
    boolean ended,
    String text,
    long position,
    long hashA,
    long hashB)
    implements Serializable {

  /** The components up to the text. {@link TableRows} adds the others. */
  static final StructType DESCRIBED =
      StructType.fromDDL(
          "unit string, slice string, key long, line long, `order` long, customer long, time long,"
              + " changed long, forgotten boolean, ended boolean, text string, position long");

  /** Of one unit's rows, in any order. */
  record Digest(long rows, long sumA, long sumB) implements Serializable {
    static final Digest NONE = new Digest(0, 0, 0);

    Digest plus(Digest other) {
      return new Digest(rows + other.rows, sumA + other.sumA, sumB + other.sumB);
    }
  }

  static TableRow of(Row row) {
    return new TableRow(
        row.getString(0),
        row.getString(1),
        row.getAs(2),
        row.getAs(3),
        row.getAs(4),
        row.getLong(5),
        row.getAs(6),
        row.getAs(7),
        row.getBoolean(8),
        row.getBoolean(9),
        row.getString(10),
        row.getLong(11),
        row.getLong(12),
        row.getLong(13));
  }

  Row asRow() {
    return RowFactory.create(
        unit, slice, key, line, order, customer, time, changed, forgotten, ended, text, position,
        hashA, hashB);
  }

  Digest digest() {
    return new Digest(1, hashA, hashB);
  }

  boolean isAtOrBefore(Long moment) {
    return moment != null && time != null && time <= moment;
  }

  boolean hasTimeOf(TableRow other) {
    return Objects.equals(time, other.time);
  }
}
