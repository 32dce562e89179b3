package io.churnline.cli;

import io.churnline.cli.setup.CheckCommand;
import io.churnline.cli.setup.InitCommand;
import io.churnline.job.Stage;
import io.churnline.run.SparkSessions;
import io.churnline.run.SparkVersion;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSError;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line. */
@Command(
    name = "churnline",
    description =
        "From raw customer data to a daily, ranked, explained list of who is about to leave.",
    synopsisSubcommandLabel = "COMMAND")
public final class Churnline {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Churnline() {}

  public static void main(String[] arguments) {
    int code;
    try {
      SparkVersion.require();
      SparkSessions.startIfYarnWaits();
      code = commandLine().execute(arguments);
    } catch (Exception | VirtualMachineError | LinkageError | FSError e) {
      // Left uncaught, it would leave Spark's threads keeping the process alive.
      code = Failures.report(e, new PrintWriter(System.err, true, Charset.defaultCharset()));
    }
    // On YARN, a driver that calls System.exit(0) is marked as failed.
    if (code != 0 || System.getProperty("spark.master") == null) {
      System.exit(code);
    }
  }

  /** Runs one job, as its main class does. */
  public static void runJob(Stage stage, String[] arguments) {
    main(Stream.concat(Stream.of(stage.command()), Stream.of(arguments)).toArray(String[]::new));
  }

  static CommandLine commandLine() {
    CommandLine root = new CommandLine(new Churnline());
    root.getCommandSpec()
        .version("churnline " + Churnline.class.getPackage().getImplementationVersion());
    root.addSubcommand(new DemoCommand());
    root.addSubcommand(new InitCommand());
    root.addSubcommand(new CheckCommand());
    addJob(
        root,
        "run",
        new JobCommand(List.of(Stage.values())),
        "Run every job, from ingest to publish. The default date is yesterday.");
    for (Stage stage : Stage.values()) {
      Object command = stage == Stage.REPORT ? new ReportCommand() : new JobCommand(List.of(stage));
      addJob(root, stage.command(), command, stage.description);
    }
    root.addSubcommand(new WithdrawCommand());
    root.addSubcommand(new ExportCommand());
    root.addSubcommand(new StatusCommand());
    root.addSubcommand(new ModelCommands.Models());
    root.addSubcommand(new ModelCommands.Promote());
    root.addSubcommand(new ModelCommands.Rollback());
    root.addSubcommand(new MaintainCommand());
    root.addSubcommand(new BackupCommands.Backup());
    root.addSubcommand(new BackupCommands.Restore());
    root.addSubcommand(new ForgetCommand());
    root.addSubcommand(new SimulateCommand());
    root.addSubcommand(new AirflowCommand());
    root.addSubcommand(new LookCommand());
    root.addSubcommand(new CheckFileCommand());
    root.addSubcommand(new CopyReportCommand());
    return root.registerConverter(LocalDate.class, Churnline::date)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setUsageHelpWidth(100)
        .setParameterExceptionHandler(Failures::reportUsage)
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> Failures.report(failure, command.getErr()));
  }

  private static void addJob(CommandLine root, String name, Object command, String description) {
    CommandLine job = new CommandLine(command);
    job.getCommandSpec().usageMessage().description(description);
    root.addSubcommand(name, job);
  }

  private static LocalDate date(String text) {
    try {
      return LocalDate.parse(text);
    } catch (DateTimeParseException e) {
      throw new CommandLine.TypeConversionException(
          "'" + text + "' is not a date such as 2025-03-01");
    }
  }
}
