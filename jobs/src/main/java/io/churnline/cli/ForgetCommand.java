package io.churnline.cli;

import io.churnline.lake.Lake;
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
    if (lake == null) {
      warnOfOtherLake(workspace);
    }
  }

  // A trial run, or one from before the lake was named, may have left a lake in the default place.
  private void warnOfOtherLake(Workspace workspace) {
    String location = LakeLocations.unconfigured();
    Lake other = new Lake(location, workspace.pipeline().name(), workspace.lake().configuration());
    if (other.exists() && !ids.stream().map(String::strip).allMatch(other.forgotten()::includes)) {
      workspace
          .console()
          .warn(
              "%s is another lake of this pipeline. Delete it, or run this again with --lake %s."
                  .formatted(other, location));
    }
  }
}
