package io.churnline.job.ingest;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Source;
import io.churnline.connector.spi.TableSource;
import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.SliceWriter;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.StagedRows;
import io.churnline.lake.table.Staging;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Copies the records of new and changed files, and the rows of databases, into {@code raw}, as
 * text.
 */
public final class IngestJob implements Job {
  private final JobContext context;
  // The earliest day that unread files may hold, going by their names. They are listed once.
  private LocalDate firstUnreadDay;
  private Predicate<LocalDate> behindADatabase;

  public IngestJob(JobContext context) {
    this.context = context;
  }

  /** A changed file replaces its earlier records. Files dated after the last date are left. */
  @Override
  public JobResult execute() {
    // A wrong password of the last source must not wait for the rows of the first.
    names()
        .flatMap(name -> table(name).stream())
        .filter(table -> !table.needsSpark())
        .forEach(table -> table.read().close());
    JobResult result = JobResult.NOTHING;
    for (String source : context.pipeline().sources().keySet()) {
      result =
          result.and(
              table(source)
                  .map(table -> TableIngest.of(context, source, table))
                  .orElseGet(() -> ingest(source).and(dropReplaced(source))));
    }
    return result;
  }

  @Override
  public Optional<Pending> pending(LocalDate date) {
    if (firstUnreadDay == null) {
      firstUnreadDay =
          names()
              .filter(name -> table(name).isEmpty())
              .map(name -> IngestPlan.of(context, name, context.lake().raw(name).snapshot()))
              .flatMap(plan -> plan.namedDays().stream())
              .min(Comparator.naturalOrder())
              .orElse(LocalDate.MAX);
      behindADatabase =
          names()
              .filter(name -> table(name).isPresent())
              .map(name -> TableIngest.behind(context, name))
              .reduce(day -> false, Predicate::or);
    }
    return Pending.when(!firstUnreadDay.isAfter(date), "there is new or changed input to read")
        .or(() -> Pending.when(behindADatabase.test(date), "there is a database to read"));
  }

  private Stream<String> names() {
    return context.pipeline().sources().keySet().stream();
  }

  /** A table is compared with the lake row by row. Any other source is copied unit by unit. */
  private Optional<TableSource> table(String name) {
    Source source =
        Connectors.source(context.pipeline().source(name), context.lake().configuration());
    return source instanceof TableSource table ? Optional.of(table) : Optional.empty();
  }

  private JobResult ingest(String name) {
    SourceSpec source = context.pipeline().source(name);
    String heading = context.heading("ingest", name);
    Snapshot<Stamps.RawFile> raw = context.lake().raw(name).snapshot();
    IngestPlan plan = IngestPlan.of(context, name, raw);
    Set<String> dropped = plan.toDrop().keySet();
    if (plan.keptThoughGone() > 0) {
      context.say(
          "%sthe source no longer has %s; their records are kept (removed_files: drop would drop them)."
              .formatted(heading, Words.counted(plan.keptThoughGone(), "ingested file")));
    }
    if (raw.exists() && plan.toRead().isEmpty() && dropped.isEmpty()) {
      if (!plan.toRestamp().isEmpty()) {
        Change<Stamps.RawFile> change = raw.change("INGEST");
        plan.toRestamp().forEach(change::restamp);
        change.commit();
      }
      context.say(heading + "nothing new.");
      return JobResult.NOTHING;
    }

    context.console().progress("Reading " + Words.counted(plan.toRead().size(), "file"));
    Change<Stamps.RawFile> change = raw.change("INGEST");
    List<SliceWriter.Written> written = new ArrayList<>();
    List<CopyTask.Copied> copied = copy(name, plan.toRead(), raw, change, written);
    StagedRows staged = change.add(written.stream());
    Map<String, Stamps.RawFile> stamps = new TreeMap<>();
    copied.stream()
        .collect(Collectors.groupingBy(task -> task.file().id()))
        .forEach((id, tasks) -> stamps.put(id, CopyTask.Copied.stamp(tasks, source)));
    stamps.forEach(change::put);
    dropped.forEach(change::drop);
    plan.toRestamp().forEach(change::restamp);
    change.commit();

    long records = stamps.keySet().stream().mapToLong(staged::rows).sum();
    long again = stamps.keySet().stream().filter(raw.stamps()::containsKey).count();
    String from = Words.counted(stamps.size() - again, "new file");
    from += again == 0 ? "" : " and " + Words.number(again) + " read again";
    String gone =
        dropped.isEmpty()
            ? ""
            : "; dropped " + Words.counted(dropped.size(), "removed or replaced file");
    context.say(heading + Words.counted(records, "record") + " from " + from + gone + ".");
    return JobResult.of("files", stamps.size()).and("records", records);
  }

  private JobResult dropReplaced(String name) {
    List<String> replaced = RedeliveredFiles.settle(context, name);
    if (replaced.isEmpty()) {
      return JobResult.NOTHING;
    }
    String files = Words.counted(replaced.size(), "removed file");
    context.say(
        "%sdropped %s whose records have come again under new names, such as %s."
            .formatted(context.heading("ingest", name), files, replaced.get(0)));
    return JobResult.of("files", replaced.size());
  }

  /**
   * @param written gains the data files
   */
  private List<CopyTask.Copied> copy(
      String name,
      List<SourceFile> files,
      Snapshot<Stamps.RawFile> before,
      Change<Stamps.RawFile> change,
      List<SliceWriter.Written> written) {
    SourceSpec source = context.pipeline().source(name);
    ForgottenRecords forgotten = new ForgottenRecords(context.pipeline(), name, change.forgotten());
    Broadcast<SerializableConfiguration> conf = context.configurationForTasks();
    JavaRDD<CopyTask> tasks = SplitPlanner.of(context, source, files);
    Staging raw = change.stage(RawRow.COLUMNS);
    try {
      List<CopyTask.Copied> copied =
          tasks.map(task -> task.copyTo(raw, source, forgotten, conf.value().value())).collect();
      CopyTask.Copied.requireFewColumns(copied, settledColumns(name, files, before));
      copied.forEach(task -> written.add(task.written()));
      Set<String> emptied = new HashSet<>();
      long present =
          before.stamps().values().stream().filter(file -> file.successors() == null).count();
      for (SourceFile file : files) {
        String id = file.id();
        Stamps.RawFile was = before.stamps().get(id);
        if (!RollingExport.mayBe(source, was, file, context.force())) {
          continue;
        }
        RollingExport export = new RollingExport(context.pipeline(), name, was, conf);
        boolean alone =
            (files.size() >= present && (present == 1 || !context.force()))
                || export.hasRolledBefore(before.stamps().values());
        boolean empty =
            copied.stream()
                .noneMatch(task -> task.file().id().equals(id) && (task.sumA() | task.sumB()) != 0);
        if (empty && alone && before.rows(id) > 0 && !export.accepts(context.dates().to())) {
          change.restamp(id, export.stampAt(file.file().version()));
          emptied.add(id);
          context.say(
              "%s%s is empty now; its records are kept. To withdraw them, list %s under quality.accept and run with --force."
                  .formatted(context.heading("ingest", name), was.name(), context.dates().to()));
          continue;
        }
        JavaRDD<RawRow> earlier =
            before.read(context.spark(), List.of(id)).javaRDD().map(RawRow::of);
        JavaRDD<CopyTask> now = tasks.filter(task -> task.file().id().equals(id));
        Optional<Long> start = export.begins(earlier, now, alone, context.dates().to());
        if (start.isPresent()) {
          written.addAll(export.keepBefore(start.get(), earlier, now, forgotten, raw));
          Stamps.RawFile kept = export.stampBefore(start.get());
          change.put(SourceFile.id(kept.name(), false), kept);
          context.say(
              "%s%s has lost its first days; their records are kept (removed_files: drop would drop them)."
                  .formatted(context.heading("ingest", name), was.name()));
        }
      }
      return copied.stream().filter(task -> !emptied.contains(task.file().id())).toList();
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      change.discard();
      throw e;
    }
  }

  /** None if a file is read again, since its old columns may be the ones that go. */
  private Set<String> settledColumns(
      String name, List<SourceFile> files, Snapshot<Stamps.RawFile> raw) {
    return !context.pipeline().source(name).keepsRemovedFiles()
            || files.stream().map(SourceFile::id).anyMatch(raw.stamps()::containsKey)
        ? Set.of()
        : CleanSchema.settled(context.lake().clean(name).snapshot(), context.pipeline(), name)
            .byKey()
            .keySet();
  }
}
