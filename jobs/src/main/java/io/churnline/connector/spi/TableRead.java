package io.churnline.connector.spi;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** One consistent view of a table, which lasts until it is closed. */
public interface TableRead extends AutoCloseable {
  /** The row as a JSON object. */
  String TEXT = "text";

  /** The value of the source's {@code changed}, on the scale of the {@link Watermark}. */
  String CHANGED = "changed";

  StructType COLUMNS = new StructType().add(TEXT, "string").add(CHANGED, "long");

  /** Whether a table has been emptied since an earlier read, as a reload does first. */
  enum Continuity {
    /** It still has rows from then, so those that are gone were deleted. */
    INTACT,
    /** It, or one of its partitions, was emptied or written anew. */
    REWRITTEN,
    /** The server does not say. */
    UNKNOWN
  }

  /** The table in words, without secrets. */
  String name();

  FileLayout layout();

  /** The database's name for each column's type. */
  List<String> types();

  /** The columns that tell rows apart. There may be none. */
  List<String> key();

  /** Whether the database itself sees to it that no two rows have one key. */
  boolean keyIsEnforced();

  /** Empty without {@code changed}. */
  Optional<Watermark> watermark();

  /**
   * The rows, with {@link #COLUMNS}. Each action on them reads the table again.
   *
   * @param since null for all; else only those with a higher value of {@code changed}, or none
   */
  Dataset<Row> rows(SparkSession spark, Long since);

  /**
   * Whether {@link #rows} is worth a second try after this failure, since it will read otherwise.
   */
  default boolean recoversFrom(Exception failure) {
    return false;
  }

  /**
   * The server's moment just before this read, for {@link #continuitySince}; null if it has none.
   */
  default Long moment() {
    return null;
  }

  /** Asks the server, as of now. */
  default Continuity continuitySince(long moment) {
    return Continuity.UNKNOWN;
  }

  /** A warning, if the server shows this user only some of the rows. */
  default Optional<String> hiddenRows() {
    return Optional.empty();
  }

  @Override
  void close();
}
