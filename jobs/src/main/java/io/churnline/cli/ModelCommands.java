package io.churnline.cli;

import io.churnline.job.LakeView;
import io.churnline.job.train.ModelChoice;
import io.churnline.run.status.ModelListing;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands that show and change the model registry. */
final class ModelCommands {
  private ModelCommands() {}

  @Command(name = "models", description = "Show which model was live when, and why.")
  static final class Models extends PipelineCommand {
    @Option(
        names = "--model",
        paramLabel = "ID",
        description = "Show this model's candidates, metrics and features.")
    String modelId;

    @Override
    public void run(Workspace workspace) {
      if (modelId == null) {
        ModelListing.print(workspace.pipeline(), workspace.lake(), workspace.console());
        return;
      }
      LakeView view = workspace.view();
      workspace.say(
          view.model(view.history().require(modelId).modelId()).describe().stripTrailing());
    }
  }

  @Command(name = "promote", description = "Make a stored model the live one.")
  static final class Promote extends PipelineCommand {
    @Option(names = "--model", paramLabel = "ID", description = "Default: the newest.")
    String modelId;

    @Option(names = "--reason", paramLabel = "TEXT", description = "Kept in the record.")
    String reason = "by hand";

    @Override
    public void run(Workspace workspace) {
      workspace.say(
          new ModelChoice(workspace.pipeline(), workspace.lake()).promote(modelId, reason));
    }
  }

  @Command(name = "rollback", description = "Go back to the model that was live before.")
  static final class Rollback extends PipelineCommand {
    @Option(names = "--reason", paramLabel = "TEXT", description = "Kept in the record.")
    String reason = "by hand";

    @Override
    public void run(Workspace workspace) {
      workspace.say(new ModelChoice(workspace.pipeline(), workspace.lake()).rollBack(reason));
    }
  }
}
