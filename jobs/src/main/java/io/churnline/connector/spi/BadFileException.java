package io.churnline.connector.spi;

import io.churnline.support.DataException;
import io.churnline.support.StoreFaults;
import io.churnline.support.StoreUnreachableException;
import java.io.EOFException;
import java.util.Objects;

/** Why a file cannot be read, said by code that does not know the file's name. */
public class BadFileException extends RuntimeException {
  public BadFileException(String problem) {
    super(problem);
  }

  /** For a fault that is inferred from an exception, which may yet turn out to be the store's. */
  public BadFileException(String problem, Throwable cause) {
    super(problem, cause);
  }

  /**
   * Names the file. Libraries report damage with exceptions of every kind, so any is taken for bad
   * data unless the store is behind it.
   */
  public static RuntimeException refusal(InputFile file, Exception cause) {
    // A file that went after it was listed is not listed again. A table that lacks one stays so.
    return file.deltaTable() && StoreFaults.isMissingFile(cause)
        ? badData(file.name(), cause)
        : refusal(file.name(), cause);
  }

  public static RuntimeException refusal(String fileName, Exception cause) {
    if (cause instanceof StoreUnreachableException named) {
      return named;
    }
    return StoreFaults.isBehind(cause)
        ? StoreFaults.failure("Cannot read " + fileName, cause)
        : badData(fileName, cause);
  }

  private static DataException badData(String fileName, Exception cause) {
    if (cause instanceof DataException named) {
      return named;
    }
    String problem;
    if (cause instanceof BadFileException) {
      problem = cause.getMessage();
    } else if (cause instanceof EOFException) {
      problem = "it is cut short. Copy it again";
    } else {
      problem = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    }
    return new DataException(
        "Cannot read " + fileName + ": " + problem + (problem.endsWith(".") ? "" : "."), cause);
  }
}
