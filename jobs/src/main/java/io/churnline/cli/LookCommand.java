package io.churnline.cli;

import io.churnline.job.ingest.InputSensor;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.result.ListStanding;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The DAGs' questions, which need no Spark. Not part of the public command line. */
@Command(name = "look", hidden = true)
final class LookCommand extends PipelineCommand {
  enum Subject {
    /** What a run of these dates should still wait for. */
    INPUT,
    /** Which of these dates have a list, and which list is out. */
    LISTS,
    /** The result that a job has left in the lake under this name. */
    RESULT
  }

  @Option(names = "--at", required = true)
  Subject subject;

  @Option(names = "--name", converter = ResultOptions.Name.class)
  String name;

  @Mixin DateOptions dateOptions;

  @Override
  public void run(Workspace workspace) throws IOException {
    if (subject == Subject.RESULT) {
      Files.writeString(results.file, workspace.lake().results().read(name).orElse(""));
      results.file = null; // It stands in the place of the look's own.
      return;
    }
    Dates dates = dateOptions.chosen().orElse(Dates.of(workspace.pipeline().yesterday()));
    if (subject == Subject.LISTS) {
      journal.note(ListStanding.of(workspace.job(dates), dates.from()));
      return;
    }
    List<String> awaited =
        InputSensor.awaited(
            workspace.pipeline(), dates, Instant.now(), workspace.lake().configuration());
    awaited.forEach(why -> workspace.say("waiting: " + why));
    journal.waitFor(awaited);
  }
}
