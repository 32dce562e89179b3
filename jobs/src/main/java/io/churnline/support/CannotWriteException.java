package io.churnline.support;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;

/** A local disk has refused a write. Java's own errors name either the path or the cause. */
public final class CannotWriteException extends IOException {
  public CannotWriteException(Path file, Throwable cause) {
    super(
        "Cannot write %s: %s. Check the disk's space and the folder's permissions, and run again."
            .formatted(Storage.shown(file), reason(ExceptionUtils.getRootCause(cause))),
        cause);
  }

  private static String reason(Throwable cause) {
    if (cause instanceof AccessDeniedException denied) {
      return "Permission denied for " + denied.getFile();
    }
    if (cause instanceof FileAlreadyExistsException taken) {
      return taken.getFile() + " is a file, not a folder";
    }
    return cause instanceof FileSystemException refusal && refusal.getReason() != null
        ? refusal.getReason()
        : cause.getMessage();
  }
}
