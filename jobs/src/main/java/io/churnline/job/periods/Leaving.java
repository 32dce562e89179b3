package io.churnline.job.periods;

import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** The customers who have given notice, or are within their grace. */
public final class Leaving {
  public static final String STATE = "state";
  public static final String SINCE = "since";

  private static final StructType COLUMNS =
      new StructType()
          .add(Columns.ENTITY_ID, "string")
          .add(Columns.AS_OF_DATE, "date")
          .add(STATE, "string")
          .add(SINCE, "date");

  private Leaving() {}

  public static Dataset<Row> on(Dates dates, PeriodTable periods, int grace) {
    List<LocalDate> days = dates.each();
    FlatMapFunction<Row, Row> rows = customer -> rowsOf(customer, days, grace).iterator();
    return periods.asOf(dates.to()).flatMap(rows, Encoders.row(COLUMNS));
  }

  private static List<Row> rowsOf(Row customer, List<LocalDate> days, int grace) {
    List<Period> versions = Period.allOf(customer.getList(1));
    List<Row> rows = new ArrayList<>();
    for (LocalDate day : days) {
      Subscriber one = new Subscriber(versions, (int) day.toEpochDay(), grace);
      if (one.state() == Subscriber.State.NOTICE || one.state() == Subscriber.State.GRACE) {
        LocalDate since = LocalDate.ofEpochDay(one.leavingSince());
        rows.add(
            RowFactory.create(customer.getString(0), day, Words.lowerCase(one.state()), since));
      }
    }
    return rows;
  }
}
