package io.churnline.input;

import io.churnline.support.DataException;
import java.io.EOFException;
import java.util.Objects;

/** Why a file cannot be read, said by code that does not know the file's name. */
class FileFault extends RuntimeException {
  FileFault(String problem) {
    super(problem);
  }

  /** Names the file. Libraries report damage with exceptions of every kind, so any is taken. */
  static DataException refusal(InputFile file, Exception cause) {
    return refusal(file.name(), cause);
  }

  static DataException refusal(String fileName, Exception cause) {
    if (cause instanceof DataException named) {
      return named;
    }
    String problem;
    if (cause instanceof FileFault) {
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
