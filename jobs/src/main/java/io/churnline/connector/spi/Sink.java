package io.churnline.connector.spi;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A place outside the lake that rows are delivered to. */
public interface Sink {
  /** Runs just before new rows show, and throws if they must not. */
  interface LastCheck {
    /**
     * @param written gives what {@link #head} will, once they show
     */
    void run(Supplier<ListHead> written);
  }

  /** Replaces what it holds, all at once or not at all, and returns the number of rows. */
  long replace(Dataset<Row> rows, LastCheck lastCheck) throws IOException;

  default long replace(Dataset<Row> rows) throws IOException {
    return replace(rows, written -> {});
  }

  /**
   * Empty if there is no such table or file. Needs no Spark, and fails if the place cannot be
   * reached.
   */
  Optional<ListHead> head() throws IOException;

  default boolean exists() throws IOException {
    return head().isPresent();
  }

  /** Whether the id of any row passes this test. Needs no Spark. */
  boolean holdsAny(Predicate<String> id) throws IOException;

  /** Deletes the unfinished copies that crashes have left. */
  default void deleteDrafts() throws IOException {}
}
