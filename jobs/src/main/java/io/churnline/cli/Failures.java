package io.churnline.cli;

import io.churnline.job.NotReadyException;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.support.CannotWriteException;
import io.churnline.support.DataException;
import io.churnline.support.DatabaseException;
import io.churnline.support.StoreFaults;
import io.churnline.support.StoreUnreachableException;
import io.churnline.support.UsageException;
import java.io.PrintWriter;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;

/** Turns a failure into one message and an exit code. */
final class Failures {
  static final int OTHER = 1;
  static final int USAGE = 2;
  static final int BAD_DATA = 3;

  private Failures() {}

  static int report(Throwable failure, PrintWriter err) {
    // Spark wraps what a task throws.
    for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
      // A reader whose store failed may blame the file, but a rerun will help.
      if (cause instanceof UsageException
          || (cause instanceof DataException && !StoreFaults.isOutage(cause))
          || cause instanceof NotReadyException
          || cause instanceof DamagedLakeException
          || cause instanceof CannotWriteException
          || cause instanceof DatabaseException
          || cause instanceof StoreUnreachableException) {
        err.println("error: " + cause.getMessage());
        return cause instanceof UsageException
            ? USAGE
            : cause instanceof DataException ? BAD_DATA : OTHER;
      }
    }
    LoggerFactory.getLogger(Failures.class).error("The command failed", failure);
    err.println("error: " + context(failure) + StoreFaults.reason(failure));
    String log = System.getProperty("churnline.log");
    if (log != null) {
      err.println("The details are in " + log);
    }
    return OTHER;
  }

  private static String context(Throwable failure) {
    if (ExceptionUtils.indexOfType(failure, OutOfMemoryError.class) >= 0) {
      return "Java ran out of memory; CHURNLINE_JAVA_OPTS=-Xmx8g gives it more. ";
    }
    // Writes to the lake and to published files name their own paths.
    if (ExceptionUtils.getRootCauseMessage(failure).contains("No space left on device")) {
      return "A disk is full. Temporary files go to %s; CHURNLINE_JAVA_OPTS=-Djava.io.tmpdir=FOLDER moves them. "
          .formatted(System.getProperty("spark.local.dir", System.getProperty("java.io.tmpdir")));
    }
    return StoreFaults.isOutage(failure) ? StoreFaults.advice(failure) + " " : "";
  }

  static int reportUsage(CommandLine.ParameterException failure, String[] arguments) {
    CommandLine command = failure.getCommandLine();
    command.getErr().println("error: " + failure.getMessage());
    CommandLine.UnmatchedArgumentException.printSuggestions(failure, command.getErr());
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return USAGE;
  }
}
