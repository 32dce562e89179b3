package io.churnline.connector.spi;

import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A place outside the lake that rows are delivered to. */
public interface Sink {
  /** Replaces what it holds, all at once or not at all, and returns the number of rows. */
  long replace(Dataset<Row> rows) throws IOException;
}
