package io.churnline.ingest;

import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.lake.Change;
import io.churnline.lake.Snapshot;
import io.churnline.lake.StagedRows;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Source;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Copies the records of new and changed files into {@code raw}, as text. */
public final class IngestJob {
  private final JobContext context;

  public IngestJob(JobContext context) {
    this.context = context;
  }

  /** A changed file replaces its earlier records. Files dated after the last date are left. */
  public JobResult execute() {
    JobResult result = JobResult.NOTHING;
    for (String source : context.pipeline().sources().keySet()) {
      result = result.and(ingest(source));
    }
    return result;
  }

  /**
   * The earliest day that the job's unread files may hold, going by their names; empty if there are
   * none.
   */
  public static Optional<LocalDate> firstDayOfUnreadInput(JobContext context) {
    return context.pipeline().sources().keySet().stream()
        .flatMap(
            name ->
                IngestPlan.of(context, name, context.lake().raw(name).snapshot())
                    .namedDays()
                    .stream())
        .min(Comparator.naturalOrder());
  }

  private JobResult ingest(String name) {
    Source source = context.pipeline().sources().get(name);
    String heading = context.heading("ingest", name);
    Snapshot<Stamps.RawFile> raw = context.lake().raw(name).snapshot();
    IngestPlan plan = IngestPlan.of(context, name, raw);
    Set<String> dropped = plan.toDrop().keySet();
    if (plan.keptThoughGone() > 0) {
      context
          .console()
          .say(
              heading
                  + "the source no longer has "
                  + Words.counted(plan.keptThoughGone(), "ingested file")
                  + "; their records are kept (removed_files: drop would drop them).");
    }
    if (raw.exists() && plan.toRead().isEmpty() && dropped.isEmpty()) {
      context.console().say(heading + "nothing new.");
      return JobResult.NOTHING;
    }

    context.console().progress("Reading " + Words.counted(plan.toRead().size(), "file"));
    Change<Stamps.RawFile> change = raw.change("INGEST");
    ForgottenRecords forgotten = new ForgottenRecords(context.pipeline(), name, change.forgotten());
    RawRows read =
        new RawRows(
            context.spark(), plan.toRead(), source, forgotten, context.lake().configuration());
    StagedRows staged = change.write(read.rows());
    Map<String, Stamps.RawFile> stamps = read.stamps();
    stamps.forEach(change::put);
    dropped.forEach(change::drop);
    change.commit();

    long records = stamps.keySet().stream().mapToLong(staged::rows).sum();
    long again = stamps.keySet().stream().filter(raw.stamps()::containsKey).count();
    context
        .console()
        .say(
            heading
                + Words.counted(records, "record")
                + " from "
                + Words.counted(stamps.size() - again, "new file")
                + (again == 0 ? "" : " and " + Words.number(again) + " read again")
                + (dropped.isEmpty()
                    ? ""
                    : "; dropped " + Words.counted(dropped.size(), "removed file"))
                + ".");
    return JobResult.of("files", stamps.size()).and("records", records);
  }
}
