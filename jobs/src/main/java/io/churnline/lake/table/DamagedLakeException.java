package io.churnline.lake.table;

/** The lake is in a state that a person must look at. The message says what to do; exit code 1. */
public final class DamagedLakeException extends RuntimeException {
  public DamagedLakeException(String message) {
    super(message);
  }

  DamagedLakeException(String message, Throwable cause) {
    super(message, cause);
  }
}
