package io.churnline.cli;

import io.churnline.job.JobContext;
import io.churnline.job.ingest.InputSensor;
import io.churnline.job.lists.Lists;
import io.churnline.job.quality.GateDecision;
import io.churnline.pipeline.time.Dates;
import java.time.Instant;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The DAGs' two questions, which need no Spark. Not part of the public command line. */
@Command(name = "look", hidden = true)
final class LookCommand extends PipelineCommand {
  enum Subject {
    INPUT,
    GATES
  }

  @Option(names = "--at", required = true)
  Subject subject;

  @Mixin DateOptions dateOptions;

  @Mixin GateOptions gates;

  @Override
  public void run(Workspace workspace) {
    Dates dates = dateOptions.chosen().orElse(Dates.of(workspace.pipeline().yesterday()));
    if (subject == Subject.GATES) {
      JobContext job = workspace.job(dates);
      GateDecision decision = new GateDecision(job);
      Lists lists = Lists.of(job.view());
      dates.each().stream().filter(lists::has).forEach(date -> workspace.say("listed: " + date));
      gates.run(workspace.console(), decision::requireAllCleared);
    } else {
      InputSensor.awaited(
              workspace.pipeline(), dates, Instant.now(), workspace.lake().configuration())
          .forEach(why -> workspace.say("waiting: " + why));
    }
  }
}
