package io.churnline.pipeline.columns;

import static org.apache.spark.sql.functions.col;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The column names that stages share, and safe references to the user's own. */
public final class Columns {
  public static final String ENTITY_ID = "entity_id";
  public static final String AS_OF_DATE = "as_of_date";

  /** 1 for churn and 0 for staying, or the amount. The underscore keeps it apart from features. */
  public static final String LABEL = "_label";

  private Columns() {}

  /** What tables of customers by date are joined on. */
  public static String[] idAndDate() {
    return new String[] {ENTITY_ID, AS_OF_DATE};
  }

  public static boolean has(Dataset<Row> rows, String name) {
    return List.of(rows.columns()).contains(name);
  }

  /** The columns of exactly these names, in this order. */
  public static Dataset<Row> select(Dataset<Row> rows, Stream<String> names) {
    return rows.select(names.map(Columns::named).toArray(Column[]::new));
  }

  /** The column of exactly this name, whatever dots, spaces or backticks it holds. */
  public static Column named(String name) {
    return col(quoted(name));
  }

  /** The name as it must be written in SQL. */
  public static String quoted(String name) {
    return "`" + name.replace("`", "``") + "`";
  }
}
