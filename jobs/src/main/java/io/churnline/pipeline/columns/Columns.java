package io.churnline.pipeline.columns;

import static org.apache.spark.sql.functions.col;

import org.apache.spark.sql.Column;

/** The column names that stages share, and safe references to the user's own. */
public final class Columns {
  public static final String ENTITY_ID = "entity_id";
  public static final String AS_OF_DATE = "as_of_date";

  /** 1 for churn and 0 for staying, or the amount. The underscore keeps it apart from features. */
  public static final String LABEL = "_label";

  private Columns() {}

  /** The column of exactly this name, whatever dots, spaces or backticks it holds. */
  public static Column named(String name) {
    return col(quoted(name));
  }

  /** The name as it must be written in SQL. */
  public static String quoted(String name) {
    return "`" + name.replace("`", "``") + "`";
  }
}
