package io.churnline.cli;

import io.churnline.job.JobContext;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.result.ListStanding;
import io.churnline.run.upkeep.Withdrawal;
import java.time.LocalDate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "withdraw",
    description = "Take back a date's list, and publish the newest one that is left.")
final class WithdrawCommand extends PipelineCommand {
  @Option(names = "--date", required = true, paramLabel = "D", description = "The as-of date.")
  LocalDate date;

  @Override
  public void run(Workspace workspace) {
    // Needs no input, which may be the very thing that is broken.
    JobContext job =
        new JobContext(
            workspace.pipeline(),
            workspace.lake(),
            Dates.of(date),
            workspace.console(),
            workspace::spark);
    Withdrawal.run(job);
    if (results.name != null) {
      journal.note(ListStanding.of(job, date));
    }
  }
}
