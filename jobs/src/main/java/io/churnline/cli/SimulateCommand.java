package io.churnline.cli;

import io.churnline.cli.simulate.Simulation;
import io.churnline.cli.simulate.Upload;
import io.churnline.support.S3Access;
import io.churnline.support.Storage;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "simulate",
    description = "Write simulated customer data of any size.",
    showDefaultValues = true)
final class SimulateCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FOLDER",
      description = "Where the daily files go, local or on S3.")
  String out;

  @Option(
      names = "--kind",
      paramLabel = "K",
      description = "music: one event log. social: several tables.")
  Simulation.Kind kind = Simulation.Kind.MUSIC;

  @Option(
      names = "--customers",
      paramLabel = "N",
      description = "Each makes about 2.5 records a day.")
  int customers = 1500;

  @Option(names = "--days", paramLabel = "N", description = "How many days.")
  int days = 90;

  @Option(names = "--start", paramLabel = "D", description = "The first day.")
  LocalDate start = LocalDate.of(2025, 1, 1);

  @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same files.")
  long seed = 1;

  @Override
  public Integer call() throws IOException {
    if (customers < 1 || days < 1) {
      throw new UsageException("--customers and --days must be 1 or more.");
    }
    try (Terminal terminal = new Terminal(spec.commandLine())) {
      terminal.progress("Simulating");
      LocalDate end = start.plusDays(days - 1);
      String records = Words.counted(write(end), "simulated record");
      terminal.say("Wrote %s, from %s to %s, to %s".formatted(records, start, end, out));
    }
    return 0;
  }

  private long write(LocalDate end) throws IOException {
    if (!Storage.isS3(out)) {
      return new Simulation(kind, Path.of(out), customers, start, seed).runThrough(end);
    }
    S3Access.require(out, Storage.configuration());
    Path draft = Files.createTempDirectory("churnline-simulate");
    try {
      long records = new Simulation(kind, draft, customers, start, seed).runThrough(end);
      Upload.folder(draft, out);
      return records;
    } finally {
      FileUtils.deleteDirectory(draft.toFile());
    }
  }
}
