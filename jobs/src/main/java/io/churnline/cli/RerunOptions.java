package io.churnline.cli;

import picocli.CommandLine.Option;

/** The flags that every job has for a rerun. */
final class RerunOptions {
  @Option(names = "--force", description = "Recompute these dates even if nothing has changed.")
  boolean force;

  @Option(
      names = "--catch-up",
      description = "If an earlier job has to run first, run it instead of stopping.")
  boolean catchUp;
}
