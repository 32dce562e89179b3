package io.churnline.cli;

import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.run.Runner;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags that every job has for a rerun. */
final class RerunOptions {
  @Option(names = "--force", description = "Recompute these dates even if nothing has changed.")
  boolean force;

  @Option(
      names = "--catch-up",
      description = "If an earlier job has to run first, run it instead of stopping.")
  boolean catchUp;

  /** Returns whether any job had work to do. */
  boolean run(JobContext job, List<Stage> stages) {
    return catchUp ? Runner.catchUp(job, stages) : Runner.run(job, stages);
  }
}
