package io.churnline.cli;

import io.churnline.run.upkeep.Maintenance;
import io.churnline.support.UsageException;
import java.time.Duration;
import java.time.Instant;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "maintain",
    description = "Compact the tables and delete unused files. Safe beside running jobs.")
final class MaintainCommand extends PipelineCommand {
  @Option(
      names = "--keep-days",
      paramLabel = "N",
      description =
          "How long replaced files stay, for jobs and readers that are using them. Default: 7.")
  int keepDays = 7;

  @Override
  public void run(Workspace workspace) {
    if (keepDays < 1) {
      throw new UsageException(
          "--keep-days must be 1 or more, or a running job could lose its files.");
    }
    new Maintenance(workspace.lake(), workspace.console(), workspace::spark)
        .run(Instant.now().minus(Duration.ofDays(keepDays)));
  }
}
