package io.churnline.cli;

import io.churnline.job.LakeView;
import io.churnline.job.train.ModelChoice;
import io.churnline.job.train.ModelChoice.Repeat;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.result.ListStanding;
import io.churnline.run.status.ModelListing;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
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

  /** A command that changes the live model. */
  abstract static class Choice extends PipelineCommand {
    @Option(names = "--reason", paramLabel = "TEXT", description = "Kept in the record.")
    String reason = "by hand";

    // For the DAGs: a reason that counts once, however often a task or a cluster tries. It is
    // URL-encoded, since YARN would fill in {{NAME}}, and Kubernetes $(NAME).
    @Option(names = "--request", hidden = true)
    String request;

    abstract String make(ModelChoice choice, String why);

    @Override
    public final void run(Workspace workspace) {
      Repeat repeat = request == null ? Repeat.COUNTS : Repeat.IS_IGNORED;
      String why = request == null ? reason : URLDecoder.decode(request, StandardCharsets.UTF_8);
      workspace.say(make(new ModelChoice(workspace.pipeline(), workspace.lake(), repeat), why));
      if (results.name != null) {
        LocalDate yesterday = workspace.pipeline().yesterday();
        journal.note(ListStanding.of(workspace.job(Dates.of(yesterday)), yesterday));
      }
    }
  }

  @Command(name = "promote", description = "Make a stored model the live one.")
  static final class Promote extends Choice {
    @Option(names = "--model", paramLabel = "ID", description = "Default: the newest.")
    String modelId;

    @Override
    String make(ModelChoice choice, String why) {
      return choice.promote(modelId, why);
    }
  }

  @Command(name = "rollback", description = "Go back to the model that was live before.")
  static final class Rollback extends Choice {
    @Override
    String make(ModelChoice choice, String why) {
      return choice.rollBack(why);
    }
  }
}
