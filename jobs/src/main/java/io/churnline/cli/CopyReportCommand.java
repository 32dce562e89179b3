package io.churnline.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Gives Airflow's plugin a stored report, and no file if there is none. It only reads the lake, and
 * is not part of the public command line.
 */
@Command(name = "copy-report", hidden = true)
final class CopyReportCommand extends PipelineCommand {
  @Option(names = "--date", required = true)
  LocalDate date;

  @Option(names = "--out", required = true)
  Path out;

  @Override
  public void run(Workspace workspace) throws IOException {
    Optional<String> report = workspace.lake().reports().read(date);
    if (report.isPresent()) {
      Files.writeString(out, report.get());
    }
  }
}
