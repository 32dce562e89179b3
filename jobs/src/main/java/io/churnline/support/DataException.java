package io.churnline.support;

/** The data is bad, or failed a quality gate; exit code 3. */
public class DataException extends RuntimeException {
  public DataException(String message) {
    super(message);
  }

  public DataException(String message, Throwable cause) {
    super(message, cause);
  }
}
