package io.churnline.cli;

import io.churnline.simulate.Simulation;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.concurrent.Callable;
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
      description = "Where the daily files go.")
  Path out;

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
      long records = new Simulation(kind, out, customers, start, seed).runThrough(end);
      terminal.say(
          "Wrote "
              + Words.counted(records, "simulated record")
              + ", from "
              + start
              + " to "
              + end
              + ", to "
              + out);
    }
    return 0;
  }
}
