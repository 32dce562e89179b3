package io.churnline.lake.table;

/** The lake is in a state that a person must look at. The message says what to do; exit code 1. */
public final class LakeFault extends RuntimeException {
  public LakeFault(String message) {
    super(message);
  }

  LakeFault(String message, Throwable cause) {
    super(message, cause);
  }
}
