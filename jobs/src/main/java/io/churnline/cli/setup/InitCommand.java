package io.churnline.cli.setup;

import io.churnline.connector.spi.RejectReason;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.DataException;
import io.churnline.support.Storage;
import io.churnline.support.UsageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code churnline init}: writes a pipeline file that runs as it is. */
@Command(name = "init", description = "Write a pipeline file for an input.", sortOptions = false)
public final class InitCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "INPUT",
      arity = "0..1",
      description = "A file, folder or glob, local or on S3, or a JDBC URL.")
  private String input;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "P.yaml",
      description = "The file to write.")
  private Path out;

  @Option(names = "--id", paramLabel = "COL", description = "The customer's column.")
  private String id;

  @Option(
      names = "--ignore",
      split = ",",
      paramLabel = "COL",
      description = "Columns to make no feature from.")
  private List<String> ignore = new ArrayList<>();

  @Option(
      names = "--label",
      paramLabel = "COL",
      description = "Predict churn from this column of a customer table.")
  private String label;

  @Option(
      names = "--positive",
      paramLabel = "VALUE",
      description = "The label's value for churn, if not True, Yes or 1.")
  private String positive;

  @Option(names = "--target", paramLabel = "COL", description = "Predict this amount.")
  private String target;

  @Option(
      names = "--score",
      paramLabel = "INPUT",
      description = "The rows to score, for --label or --target.")
  private String score;

  @Option(
      names = "--time",
      paramLabel = "COL",
      description = "Predict churn from events dated by this column.")
  private String time;

  @Option(names = "--horizon", paramLabel = "DAYS", description = "How far ahead to predict.")
  private Integer horizon;

  @Option(
      names = "--active-within",
      paramLabel = "DAYS",
      description =
          "Score those active in this many days. Default: twice the horizon, at least 28.")
  private Integer activeWithin;

  @Option(
      names = "--churn-event",
      paramLabel = "COL=VALUE",
      description = "The event that means churn. Default: having no event in the horizon.")
  private String churnEvent;

  @Option(
      names = "--format",
      paramLabel = "KEY=VALUE",
      description = "What the files do not tell, such as encoding=GBK or date_order=day_first.")
  private Map<String, String> format = new LinkedHashMap<>();

  @Option(
      names = "--spend",
      paramLabel = "SQL",
      description = "Predict the sum of this over each customer's events in the horizon.")
  private String spend;

  @Option(
      names = "--with",
      paramLabel = "INPUT",
      description = "Another log or table of the same customers. May be repeated.")
  private List<String> with = new ArrayList<>();

  @Mixin private BillingOptions billing;
  @Mixin private DatabaseOptions database;
  @Mixin private ExperimentOptions experiment;

  @Override
  public Integer call() {
    checkFlags();
    Configuration conf = Storage.configuration();
    PipelineDraft draft = draft();
    InputProbe probe = new InputProbe(draft, conf);
    Drafter drafter = new Drafter(draft, probe);
    if (label != null || target != null) {
      drafter.completeTable();
    } else if (billing.given()) {
      billing.addTo(draft, drafter);
    } else if (horizon != null) {
      if (time == null && (draft.path == null || !input.contains(SourceSpec.DATE_PLACEHOLDER))) {
        throw drafter.wrongTime("it is needed with --horizon, to say when an event happened.");
      }
      drafter.completeEvents(churnEvent);
      if (spend != null) {
        draft.sum = spend;
        (probe.find(spend) != null ? List.of(spend) : UserSql.namesIn(spend))
            .forEach(name -> drafter.column("--spend", name, List.of()));
      }
    } else {
      throw new UsageException(
          "Say what to predict, with --label, --target, --time and --horizon, or --start and --horizon."
              + drafter.advice());
    }
    List<String> notes = drafter.notes();
    try {
      notes.addAll(experiment.addTo(draft, probe));
      tryOut(draft, drafter, conf, notes);
    } catch (SettingException e) {
      throw InputProbe.asFlag(e);
    }
    write(draft.yaml(), notes);
    PrintWriter console = spec.commandLine().getOut();
    console.println("Wrote " + out + ".");
    notes.forEach(console::println);
    console.println("Next: churnline check " + out + ", then churnline run " + out);
    console.flush();
    return 0;
  }

  private void checkFlags() {
    boolean table = label != null || target != null;
    billing.check(horizon, table || time != null || churnEvent != null || spend != null);
    require(
        spend == null || (horizon != null && !table && churnEvent == null),
        "--spend needs --horizon, and does not go with --label, --target or --churn-event.");
    require(
        with.isEmpty() || !table, "--with needs dates, and does not go with --label or --target.");
    require(
        !billing.given() || activeWithin == null || !with.isEmpty(),
        "With --start, --active-within needs a log of activity, which --with adds.");
    require(label == null || target == null, "Give --label or --target, not both.");
    require(
        !table || Stream.of(time, horizon, activeWithin, churnEvent).allMatch(Objects::isNull),
        "--time, --horizon, --active-within and --churn-event are for events, and do not go with"
            + " --label or --target.");
    require(positive == null || label != null, "--positive needs --label.");
    require(score == null || table, "--score needs --label or --target.");
    require(
        time == null || horizon != null, "--time needs --horizon: how many days ahead to predict.");
    require(horizon == null || horizon >= 1, "--horizon must be 1 or more.");
    require(
        horizon == null || horizon <= Settings.MOST_DAYS,
        "--horizon must be " + Settings.MOST_DAYS + " or less.");
    require(activeWithin == null || activeWithin >= 1, "--active-within must be 1 or more.");
    require(!Files.isDirectory(out), "--out names a folder. Give a file, such as churn.yaml.");
    require(!absolute(out.toString()).equals(absolute(input)), "--out names the input itself.");
  }

  static void require(boolean holds, String problem) {
    if (!holds) {
      throw new UsageException(problem);
    }
  }

  private PipelineDraft draft() {
    PipelineDraft draft = new PipelineDraft();
    String stem =
        Normalizer.normalize(FilenameUtils.getBaseName(out.toString()), Normalizer.Form.NFD);
    String name =
        StringUtils.strip(stem.replaceAll("\\p{M}", "").replaceAll("[^\\w-]+", "-"), "-_");
    draft.name = name.isEmpty() ? "pipeline" : name;
    draft.path = absolute(input);
    draft.score = absolute(score);
    draft.id = id;
    draft.time = time;
    draft.label = label;
    draft.positive = positive;
    draft.target = target;
    draft.horizon = horizon;
    draft.activeWithin = activeWithin;
    draft.ignore = ignore;
    format.forEach(
        (key, value) -> {
          boolean list = key.matches("columns|missing|keep.case");
          draft.format.put(key.replace('-', '_'), list ? List.of(value.split(",", -1)) : value);
        });
    database.addTo(draft, input, score);
    return draft;
  }

  static String absolute(String path) {
    return path == null || path.matches("[a-z][a-z0-9]+:/.*")
        ? path
        : Path.of(path).toAbsolutePath().normalize().toString();
  }

  /** Reads the input as the draft says, so that a file that would clean nothing is not written. */
  private void tryOut(
      PipelineDraft draft, Drafter drafter, Configuration conf, List<String> notes) {
    Pipeline pipeline = draft.pipeline(out.toString());
    Outcomes outcomes = new Outcomes();
    // An export's last rows may be the only ones to show how far it reaches, and who has left.
    Inspection inspection =
        draft.subscription || !with.isEmpty()
            ? Inspection.wholeIfSmall(pipeline, draft.sourceName(), conf)
            : new Inspection(pipeline, draft.sourceName(), conf, Inspection.Depth.QUICK);
    Set<String> ids = new HashSet<>();
    Map<String, IntSummaryStatistics> activeDays = new TreeMap<>();
    Consumer<Inspection.Row> count =
        row -> {
          outcomes.count(row);
          String customer = row.typed().entityId();
          ids.add(customer);
          if (!with.isEmpty() && !draft.subscription && row.isUsable()) {
            int day = (int) row.day(pipeline.timezone()).toEpochDay();
            activeDays.computeIfAbsent(customer, id -> new IntSummaryStatistics()).accept(day);
          }
        };
    List<ColumnSample> profiles = ColumnSample.of(inspection, count);
    if (outcomes.clean() == 0) {
      if (outcomes.has(RejectReason.BAD_TIME) && !draft.subscription) {
        throw drafter.wrongTime(
            outcomes.summary()
                + "\nFor times in an unusual form, give --format time_pattern=PATTERN, or for small"
                + " numbers --format time_unit=UNIT.");
      }
      throw new DataException("No record can be used. " + outcomes.summary());
    }
    if (outcomes.rejected() > 0) {
      notes.add(outcomes.summary());
    }
    Guesses guesses = new Guesses(pipeline, inspection, profiles);
    notes.addAll(guesses.notes());
    guesses.format().forEach(draft.format::putIfAbsent);
    draft.spend = guesses.spend().orElse(null);
    Optional<BillingSample> periods =
        draft.subscription
            ? Optional.of(new BillingSample(pipeline, inspection))
            : Optional.empty();
    periods.ifPresent(sample -> notes.addAll(FixedColumns.addTo(draft, sample, profiles)));
    if (horizon != null && periods.isEmpty()) {
      EventDays days = EventDays.of(pipeline, draft.sourceName(), conf);
      draft.daysMissing = days.gapsAreHabit();
      notes.addAll(days.notes());
    }
    List<JoinedInput> joined =
        with.stream().map(path -> new JoinedInput(path, draft, ids, conf)).toList();
    for (JoinedInput each : joined) {
      each.proposeFixed(
          periods.map(LeakyColumns::new).orElseGet(() -> LeakyColumns.ofLog(activeDays, horizon)));
    }
    if (periods.isPresent()) {
      joined.stream()
          .filter(each -> each.bytesOfLog() > 0)
          .max(Comparator.comparingLong(JoinedInput::bytesOfLog))
          .ifPresent(usage -> usage.countAsActivity(true));
    }
    for (JoinedInput each : joined) {
      notes.addAll(each.notes());
      drafter.protectLookAlikes(each.columns());
    }
    draft.activeWithin = draft.subscription ? activeWithin : draft.activeWithin;
    draft.pipeline(out.toString());
  }

  private void write(String yaml, List<String> notes) {
    byte[] bytes = yaml.getBytes(StandardCharsets.UTF_8);
    try {
      Files.createDirectories(out.toAbsolutePath().getParent());
      if (Files.isRegularFile(out)
          && Files.size(out) > 0
          && !Arrays.equals(Files.readAllBytes(out), bytes)) {
        // Hidden, so that it is not read as data if it lies among the input.
        Path earlier = out.resolveSibling("." + out.getFileName() + ".1");
        for (int copy = 2; Files.exists(earlier); copy++) {
          earlier = out.resolveSibling("." + out.getFileName() + "." + copy);
        }
        Files.copy(out, earlier);
        notes.add("The file that was there is kept as " + earlier + ".");
      }
      Files.write(out, bytes);
    } catch (IOException e) {
      throw new UsageException("Cannot write " + out + ": " + e, e);
    }
  }
}
