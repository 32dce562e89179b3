package io.churnline.cli;

import io.churnline.pipeline.time.Dates;
import io.churnline.run.status.Status;
import io.churnline.run.status.StatusText;
import io.churnline.support.Json;
import java.time.LocalDate;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Show freshness, stale dates, the live model and recent runs.")
final class StatusCommand extends PipelineCommand {
  @Option(
      names = "--date",
      paramLabel = "D",
      description = "Show this date's gates, and what its scores were made from.")
  LocalDate date;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public void run(Workspace workspace) {
    Dates dates = Dates.of(Objects.requireNonNullElse(date, workspace.pipeline().yesterday()));
    Status status = Status.of(workspace.job(dates), date != null);
    workspace.say(
        json
            ? Json.MAPPER.valueToTree(status).toPrettyString()
            : StatusText.of(status, workspace.pipeline()));
  }
}
