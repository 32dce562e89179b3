package io.churnline.cli;

import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.run.Runner;
import io.churnline.run.TaskPlan;
import java.time.LocalDate;
import java.util.ArrayList;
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

  // These three, like --result, are for the DAGs alone.
  @Option(names = "--from-clean", hidden = true)
  boolean fromClean;

  @Option(names = "--refresh", hidden = true)
  boolean refresh;

  @Option(names = "--due", hidden = true, split = ",")
  List<LocalDate> due = new ArrayList<>();

  /** Returns whether any job had work to do. */
  boolean run(JobContext job, List<Stage> stages, PipelineCommand command) {
    if (command.results.name != null) {
      return Runner.asTask(job, stages, new TaskPlan(fromClean, refresh, due), command.journal);
    }
    return catchUp ? Runner.catchUp(job, stages) : Runner.run(job, stages);
  }
}
