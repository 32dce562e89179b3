package io.churnline.cli;

import io.churnline.job.Dates;
import io.churnline.run.Runner;
import io.churnline.run.Stage;
import io.churnline.simulate.Simulation;
import io.churnline.support.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "demo", description = "Simulate a music service, and run the whole pipeline on it.")
final class DemoCommand implements Callable<Integer> {
  private static final int CUSTOMERS = 1500;
  private static final int HORIZON = 14;
  private static final LocalDate FIRST_DAY = LocalDate.of(2025, 1, 1);
  private static final LocalDate LAST_DAY = LocalDate.of(2025, 3, 31);
  private static final String PIPELINE =
      """
      # A simulated music service. 'churnline demo' writes this file and its events.
      name: demo
      lake: lake
      sources:
        events:
          path: %s
          id: userId
          time: ts
          fill: {length: 0, artist: unknown, song: unknown}
      churn: {event: "page = 'Cancellation Confirmation'", horizon: %d}
      cohort: {active_within: 28}
      train: {every: 28}
      """;

  @Spec CommandSpec spec;

  @Option(
      names = "--dir",
      paramLabel = "FOLDER",
      description = "Where everything goes. Default: ./demo.")
  Path folder = Path.of("demo");

  @Option(
      names = "--lake",
      paramLabel = "PATH",
      description = "A folder or s3a:// address. Default: FOLDER/lake.")
  String lake;

  @Override
  public Integer call() throws IOException {
    try (Terminal terminal = new Terminal(spec.commandLine())) {
      // The scores of this date can be judged, since the log goes on for one horizon more.
      LocalDate judged = LAST_DAY.minusDays(HORIZON);
      terminal.progress("Simulating a music service");
      Simulation simulation =
          new Simulation(Simulation.Kind.MUSIC, folder.resolve("events"), CUSTOMERS, FIRST_DAY, 1);
      long events = simulation.runThrough(judged);
      Map<String, Double> trueRisks = simulation.trueRisks(HORIZON);
      events += simulation.runThrough(LAST_DAY);
      terminal.say(
          "Simulated "
              + Words.counted(events, "event")
              + " of a music service with "
              + Words.counted(CUSTOMERS, "customer")
              + ", "
              + FIRST_DAY
              + " to "
              + LAST_DAY
              + ".\n");

      Path pipelineFile =
          Files.writeString(folder.resolve("demo.yaml"), PIPELINE.formatted("events", HORIZON));
      Workspace.use(
          pipelineFile.toString(),
          lake,
          terminal,
          workspace -> {
            Runner.run(
                workspace.job(new Dates(judged, LAST_DAY), false, false), List.of(Stage.values()));
            DemoResults results = new DemoResults(workspace);
            results.printMostAtRisk(LAST_DAY);
            results.printQuality(judged, trueRisks);
            results.printOutputs(pipelineFile, folder.resolve("scores.csv"), LAST_DAY);
          });
    }
    return 0;
  }
}
