package io.churnline.cli;

import io.churnline.run.result.Stop;
import io.churnline.support.StoreFaults;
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
    if (Stop.of(failure).isEmpty()) {
      LoggerFactory.getLogger(Failures.class).error("The command failed", failure);
    }
    Stop stop = stopOf(failure);
    err.println("error: " + stop.message());
    return switch (stop.cause()) {
      case SETTINGS -> USAGE;
      case DATA, GATE, NO_MODEL -> BAD_DATA;
      case OTHER -> OTHER;
    };
  }

  static Stop stopOf(Throwable failure) {
    String log = System.getProperty("churnline.log");
    String details = log == null ? "" : "\nThe details are in " + log;
    return Stop.of(failure)
        .orElseGet(
            () ->
                new Stop(
                    Stop.Cause.OTHER, context(failure) + StoreFaults.reason(failure) + details));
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
