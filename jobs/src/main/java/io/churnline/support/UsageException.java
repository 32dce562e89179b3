package io.churnline.support;

/** The command line or the pipeline file is wrong. Running again cannot help; exit code 2. */
public class UsageException extends RuntimeException {
  public UsageException(String message) {
    super(message);
  }

  public UsageException(String message, Throwable cause) {
    super(message, cause);
  }
}
