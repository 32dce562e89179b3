package io.churnline.cli;

import io.churnline.cli.simulate.LocalS3;
import io.churnline.cli.simulate.Simulation;
import io.churnline.cli.simulate.Upload;
import io.churnline.job.JobContext;
import io.churnline.job.Stage;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import io.churnline.support.Console;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
  // The scores and picks of this date can be judged, since the log goes on for one horizon more.
  private static final LocalDate JUDGED_DAY = LAST_DAY.minusDays(HORIZON);
  private static final String PIPELINE =
      """
      # A simulated music service. 'churnline demo' writes this file and its events.
      name: demo
      lake: %slake
      sources:
        events:
          path: %sevents
          id: userId
          time: ts
          fill: {length: 0, artist: unknown, song: unknown}
      churn: {event: "page = 'Cancellation Confirmation'", horizon: %d}
      cohort: {active_within: 28}
      protected: [gender]
      train: {every: 28}
      # One round of picks needs many controls. Over months, a fifth is enough.
      campaign: {start: %s, control: 0.5}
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

  @Option(
      names = "--s3",
      description = "Keep the events and the lake on a local S3 server, started for the demo.")
  boolean onS3;

  @Option(
      names = "--subscriptions",
      description = "Simulate a subscription business, and read churn from its billing export.")
  boolean subscriptions;

  @Option(names = Terminal.VERBOSE, description = "Also print every candidate model and metric.")
  boolean verbose;

  @Override
  public Integer call() throws IOException {
    if (onS3 && lake != null) {
      throw new UsageException("Give either --s3 or --lake.");
    }
    if (onS3 && subscriptions) {
      throw new UsageException("Give either --s3 or --subscriptions. --lake can name a bucket.");
    }
    try (Terminal terminal = new Terminal(spec.commandLine())) {
      if (subscriptions) {
        SubscriptionDemo.run(folder, lake, terminal);
        return 0;
      }
      Simulation simulation =
          new Simulation(Simulation.Kind.MUSIC, folder.resolve("events"), CUSTOMERS, FIRST_DAY, 1);
      terminal.progress("Simulating a music service");
      long events = simulation.runThrough(JUDGED_DAY);
      String done = "Simulated %,d events of a music service with %,d customers, %s to %s.%n";
      terminal.say(Words.format(done, events, CUSTOMERS, FIRST_DAY, JUDGED_DAY));
      if (onS3) {
        runOnS3(terminal, simulation);
      } else {
        run(terminal, "demo.yaml", "", simulation);
      }
    }
    return 0;
  }

  private void runOnS3(Terminal terminal, Simulation simulation) throws IOException {
    terminal.progress("Starting the local S3 server, which is downloaded the first time");
    try (LocalS3 s3 =
        new LocalS3(Path.of(System.getProperty("churnline.home", ".")), folder.resolve("s3"))) {
      LocalS3.clientProperties(s3.endpoint(), LocalS3.ACCESS_KEY, s3.secretKey())
          .forEach(System::setProperty);
      terminal.say("A local S3 server is at " + s3.endpoint() + ", until the demo ends.\n");
      run(terminal, "demo-s3.yaml", "s3a://" + LocalS3.BUCKET + "/", simulation);
      Path kept = folder.resolve("s3");
      terminal.say(
          "The bucket is kept in "
              + kept
              + "; docs/operate/deployment.md shows how to serve it again.");
    }
  }

  private void run(Terminal terminal, String fileName, String root, Simulation simulation)
      throws IOException {
    Path pipelineFile =
        Files.writeString(
            folder.resolve(fileName), PIPELINE.formatted(root, root, HORIZON, JUDGED_DAY));
    Workspace.use(
        pipelineFile.toString(),
        lake,
        terminal,
        workspace -> {
          DemoResults results = new DemoResults(workspace);
          deliver(terminal, root);
          JobContext first = workspace.buildingJob(Dates.of(JUDGED_DAY));
          Runner.run(first, List.copyOf(EnumSet.range(Stage.INGEST, Stage.TRAIN)));
          Runner.run(quietly(first), List.of(Stage.SCORE));
          Map<String, Double> trueRisks = simulation.trueRisks(HORIZON);
          Set<String> contacts = results.toContact(JUDGED_DAY);
          simulation.contact(contacts, HORIZON);
          simulation.runThrough(LAST_DAY);
          terminal.say(
              Words.format(
                  "%nSimulated an offer to the %,d whom that day's list said to contact, and %d more days.",
                  contacts.size(), HORIZON));
          deliver(terminal, root);
          boolean worked =
              Runner.run(workspace.buildingJob(Dates.of(LAST_DAY)), List.of(Stage.values()));
          results.printQuality(JUDGED_DAY, trueRisks);
          results.printSaves(LAST_DAY, simulation.trueSaves());
          results.printOutputs(pipelineFile, folder.resolve("scores.csv"), LAST_DAY);
          if (worked) {
            ClassArchive.save(workspace);
          }
        });
  }

  private void deliver(Terminal terminal, String root) throws IOException {
    if (onS3) {
      terminal.progress("Uploading the events");
      Upload.folder(folder.resolve("events"), root + "events");
    }
  }

  /** One list is enough for one screen, and the later one is shown. */
  private static JobContext quietly(JobContext job) {
    Console quiet =
        new Console() {
          @Override
          public void say(String text) {
            job.console().detail(text);
          }

          @Override
          public void warn(String text) {
            job.console().warn(text);
          }

          @Override
          public void progress(String step) {
            job.console().progress(step);
          }
        };
    return new JobContext(job.pipeline(), job.lake(), job.dates(), quiet, job.session());
  }
}
