package io.churnline.cli;

import io.churnline.run.upkeep.Recovery;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code backup} and {@code restore}. */
final class BackupCommands {
  private BackupCommands() {}

  @Command(name = "backup", description = "Copy the lake as it is now. Safe beside running jobs.")
  static final class Backup extends PipelineCommand {
    @Option(
        names = "--to",
        required = true,
        paramLabel = "PATH",
        description = "A new folder or s3a:// address.")
    String to;

    @Override
    public void run(Workspace workspace) {
      recovery(workspace).backUpTo(to);
    }
  }

  @Command(
      name = "restore",
      description = "Make the lake from a backup, without the customers who were erased since.")
  static final class Restore extends PipelineCommand {
    @Option(
        names = "--from",
        required = true,
        paramLabel = "PATH",
        description = "A backup, or another lake.")
    String from;

    @Option(
        names = "--rebuild",
        description = "Take only what cannot be made again, and leave the rest to the next run.")
    boolean rebuild;

    @Override
    public void run(Workspace workspace) {
      if (rebuild) {
        recovery(workspace).rebuildFrom(from);
      } else {
        recovery(workspace).restoreFrom(from);
      }
    }
  }

  private static Recovery recovery(Workspace workspace) {
    return new Recovery(
        workspace.pipeline(), workspace.lake(), workspace.console(), workspace::spark);
  }
}
