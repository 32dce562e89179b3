package io.churnline.cli;

import io.churnline.run.upkeep.Erasure;
import io.churnline.support.UsageException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "forget", description = "Erase a customer from the lake, and keep them out.")
final class ForgetCommand extends PipelineCommand {
  @Option(
      names = "--id",
      required = true,
      paramLabel = "ID",
      description = "The customer. May be given several times.")
  List<String> ids;

  @Override
  public void run(Workspace workspace) {
    // A mistyped --lake must not pass for an erasure.
    if (!workspace.lake().exists()) {
      throw new UsageException(
          "There is no lake at " + workspace.lake() + ", so nothing was erased.");
    }
    new Erasure(workspace.pipeline(), workspace.lake(), workspace.console(), workspace::spark, ids)
        .run();
  }
}
