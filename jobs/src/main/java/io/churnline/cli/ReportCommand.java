package io.churnline.cli;

import io.churnline.job.Stage;
import io.churnline.job.lists.Lists;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Lake;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.UsageException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command
final class ReportCommand extends PipelineCommand {
  @Mixin DateOptions dateOptions;

  @Option(names = "--out", paramLabel = "R.html", description = "A local file to copy it to.")
  String out;

  @Mixin RerunOptions rerun;

  @Override
  public void run(Workspace workspace) throws IOException {
    Path file = out == null ? null : OutputFile.of(out, pipelineFile, workspace);
    Dates dates = dateOptions.chosen().orElseGet(() -> Dates.of(newestDate(workspace)));
    rerun.run(workspace.job(dates).withForce(rerun.force), List.of(Stage.REPORT), this);
    if (out != null) {
      try {
        workspace.lake().reports().copy(dates.to(), file);
      } catch (FileNotFoundException e) {
        throw new UsageException(
            "There is no report of " + dates.to() + " to write to " + out + ".");
      } catch (FileSystemException e) {
        throw new UsageException(
            "--out " + out + " cannot be written: " + ExceptionUtils.getMessage(e));
      }
      workspace.say("Wrote " + out);
    }
  }

  /** Of the scores, or else of the features, or else of the data. */
  private static LocalDate newestDate(Workspace workspace) {
    Lake lake = workspace.lake();
    Pipeline pipeline = workspace.pipeline();
    Lists lists = Lists.of(workspace.view());
    return Stream.of(lake.scores(), lake.features(), lake.clean(pipeline.mainSource()))
        .flatMap(table -> table.snapshot().stamps().descendingKeySet().stream())
        .flatMap(slice -> CleanSlices.day(slice).stream())
        .filter(date -> !lists.isRetracted(date))
        .findFirst()
        .orElseGet(pipeline::yesterday);
  }
}
