package io.churnline.support;

/** S3 does not answer. Running again may help; exit code 1. */
public final class StoreUnreachable extends RuntimeException {
  StoreUnreachable(String message, Throwable cause) {
    super(message, cause);
  }
}
