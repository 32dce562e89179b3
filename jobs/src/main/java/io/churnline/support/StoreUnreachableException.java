package io.churnline.support;

/** S3 or a disk did not do what was asked. Running again may help; exit code 1. */
public final class StoreUnreachableException extends RuntimeException {
  StoreUnreachableException(String message, Throwable cause) {
    super(message, cause);
  }
}
