package io.churnline.cli;

import io.churnline.job.JobContext;
import io.churnline.job.Publishing;
import io.churnline.job.Stage;
import io.churnline.job.lists.Lists;
import io.churnline.job.publish.PublishJob;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Plan;
import io.churnline.run.Preflight;
import io.churnline.support.UsageException;
import java.time.LocalDate;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code run}, and each job under its own name. */
@Command
final class JobCommand extends PipelineCommand {
  private final List<Stage> stages;

  @Mixin DateOptions dateOptions;

  @Mixin RerunOptions rerun;

  @Option(names = "--retrain", description = "Train on the first date, whatever the cadence.")
  boolean retrain;

  @Option(names = "--dry-run", description = "Print where each date stands, and do nothing.")
  boolean dryRun;

  @Option(names = "--no-publish", description = "A rehearsal: publish nothing, and pick nobody.")
  boolean noPublish;

  @Option(names = "--take-over", description = "Replace a list that another lake has published.")
  boolean takeOver;

  @Option(names = Terminal.VERBOSE, description = "Also print every candidate model and metric.")
  boolean verbose;

  JobCommand(List<Stage> stages) {
    this.stages = stages;
  }

  @Override
  public void run(Workspace workspace) {
    boolean publishOnly = stages.equals(List.of(Stage.PUBLISH));
    if (publishOnly && workspace.pipeline().publish().isEmpty()) {
      workspace.say("publish: the pipeline names no table or file under 'publish'.");
      return;
    }
    Dates dates =
        dateOptions.chosen().orElseGet(() -> Dates.of(defaultDate(workspace, publishOnly)));
    Lists.requireCome(workspace.pipeline(), dates);
    JobContext job =
        (dryRun ? workspace.job(dates) : workspace.buildingJob(dates))
            .withForce(rerun.force)
            .withRetrain(retrain)
            .with(publishing(publishOnly));
    if (dryRun) {
      Preflight.now(job.pipeline(), job.lake(), workspace::spark);
    }
    if (dryRun || (stages.size() > 1 && dateOptions.from != null)) {
      new Plan(job).print();
    }
    if (!dryRun) {
      runStages(job, workspace);
    }
  }

  private static LocalDate defaultDate(Workspace workspace, boolean publishOnly) {
    LocalDate yesterday = workspace.pipeline().yesterday();
    return publishOnly
        ? Lists.newestScored(workspace.pipeline(), workspace.lake()).orElse(yesterday)
        : yesterday;
  }

  private Publishing publishing(boolean publishOnly) {
    if (noPublish && (takeOver || publishOnly)) {
      throw new UsageException(
          "--no-publish does not go with " + (takeOver ? "--take-over." : "publish."));
    }
    if (takeOver && !stages.contains(Stage.PUBLISH)) {
      throw new UsageException("--take-over is for publish and run.");
    }
    return noPublish ? Publishing.REHEARSAL : takeOver ? Publishing.TAKE_OVER : Publishing.USUAL;
  }

  private void runStages(JobContext job, Workspace workspace) {
    // Under a scheduler, the task publish tells of such a place itself.
    if (stages.size() > 1 && job.includes(Stage.PUBLISH) && results.name == null) {
      // Beside the jobs, so that a host that does not answer holds none of them up.
      Thread probe = new Thread(new PublishJob(job)::warnOfUnreachable, "publish-probe");
      probe.setDaemon(true);
      probe.start();
    }
    boolean worked = rerun.run(job, stages, this);
    if (noPublish) {
      workspace.say("This was a rehearsal: nothing was published, and nobody was picked.");
    }
    if (stages.size() > 1) {
      workspace.say(
          (worked ? "Done. The tables are in " : "Nothing to do. The tables are in ")
              + workspace.lake());
      if (worked) {
        ClassArchive.save(workspace);
      }
    }
  }
}
