package io.churnline.cli;

import io.churnline.job.quality.GateFailedException;
import io.churnline.support.Console;
import picocli.CommandLine.Option;

/** Lets a DAG go on to its report after a failed gate. Not part of the public command line. */
final class GateOptions {
  @Option(names = "--keep-going", hidden = true)
  boolean keepGoing;

  /** The gates hold back the same dates either way; only the exit code differs. */
  void run(Console console, Runnable work) {
    try {
      work.run();
    } catch (GateFailedException e) {
      if (!keepGoing) {
        throw e;
      }
      console.warn(e.getMessage());
    }
  }
}
