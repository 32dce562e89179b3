package io.churnline.cli.simulate;

import java.io.IOException;
import java.time.LocalDate;

/** What a simulated business writes down about its customers. */
interface Business {
  Day open(LocalDate date) throws IOException;

  /** One day's files. */
  interface Day extends java.io.Closeable {
    /** Writes what the customer does on this day, and returns the number of records. */
    int record(Customer customer, boolean leaves) throws IOException;
  }
}
