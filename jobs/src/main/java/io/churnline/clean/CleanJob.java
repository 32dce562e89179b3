package io.churnline.clean;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.input.SourceSchema;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Readiness;
import io.churnline.lake.Change;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Lake;
import io.churnline.lake.LakeColumns;
import io.churnline.lake.Snapshot;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.quality.Checks;
import io.churnline.support.Partitions;
import io.churnline.support.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Sorts every raw record into {@code clean}, with types, or into {@code rejects}, with a reason.
 */
public final class CleanJob {
  private final JobContext context;

  public CleanJob(JobContext context) {
    this.context = context;
  }

  /** Rebuilds the days that new, changed or removed files touch, whatever dates are asked for. */
  public JobResult execute() {
    JobResult result = JobResult.NOTHING;
    for (String source : context.pipeline().sources().keySet()) {
      result = result.and(clean(source)).and(Checks.measure(context, source));
    }
    return result;
  }

  /** The source's filter over rows with these columns; true if it has none. */
  public static Column filter(Pipeline pipeline, String source, Dataset<Row> rows) {
    String sql = pipeline.sources().get(source).filter();
    return sql == null
        ? lit(true)
        : UserSql.condition(sql, rows, "sources." + source + ".filter").column();
  }

  private JobResult clean(String name) {
    Lake lake = context.lake();
    String heading = context.heading("clean", name);
    Snapshot<Stamps.Cleaned> clean = lake.clean(name).snapshot();
    Snapshot<Stamps.Cleaned> rejects = lake.rejects(name).snapshot();
    Snapshot<Stamps.RawFile> raw = lake.raw(name).snapshot();
    Readiness.requireIngested(context, name, raw);

    Map<String, Stamps.RawFile> files = new HashMap<>(raw.stamps());
    files.keySet().removeIf(id -> raw.rows(id) == 0);
    RawSource source = new RawSource(context.pipeline(), name, files);
    CleanPlan plan = new CleanPlan(source, clean.stamps(), rejects.stamps());
    SourceSchema settled = CleanSchema.settled(clean, context.pipeline(), name);
    SchemaChange columns = SchemaChange.of(context, source, raw, plan, settled);
    SourceSchema schema = columns.after();
    Set<String> stale = plan.staleSlices(slice -> forced(slice) || columns.alters(slice));
    if (clean.exists() && stale.isEmpty() && plan.emptiedSlices().isEmpty()) {
      context.console().say(heading + "nothing new; " + CleanSummary.balance(raw, clean, rejects));
      return JobResult.NOTHING;
    }

    context.console().progress("Cleaning");
    Change<Stamps.Cleaned> cleanChange = clean.change("CLEAN");
    Change<Stamps.Cleaned> rejectsChange = rejects.change("CLEAN");
    Map<String, SliceTally> tallies =
        write(source.only(plan.filesFor(stale)), raw, schema, stale, cleanChange, rejectsChange);
    cleanChange.note(new CleanSchema(plan.rules(), schema));
    // Clean goes last: later jobs and the next plan go by its stamps.
    for (Change<Stamps.Cleaned> change : List.of(rejectsChange, cleanChange)) {
      stale.forEach(
          slice ->
              change.put(slice, plan.stamp(slice, tallies.getOrDefault(slice, new SliceTally()))));
      plan.emptiedSlices().forEach(change::drop);
      change.commit();
    }

    long days = stale.stream().flatMap(slice -> CleanSlices.day(slice).stream()).count();
    String balance =
        CleanSummary.balance(raw, lake.clean(name).snapshot(), lake.rejects(name).snapshot());
    context
        .console()
        .say(heading + (days == 0 ? "" : Words.counted(days, "day") + " built; ") + balance);
    columns.report(heading, context.console());
    CleanSummary.warnOfMisfits(tallies.values(), schema, name, context.console());
    return JobResult.of("clean", tallies.values().stream().mapToLong(SliceTally::kept).sum())
        .and(
            "rejects",
            tallies.values().stream()
                .flatMap(t -> t.rejected().values().stream())
                .mapToLong(n -> n)
                .sum());
  }

  private Map<String, SliceTally> write(
      RawSource source,
      Snapshot<Stamps.RawFile> raw,
      SourceSchema schema,
      Set<String> slices,
      Change<Stamps.Cleaned> clean,
      Change<Stamps.Cleaned> rejects) {
    SparkSession spark = context.spark();
    long rawRows = source.files().keySet().stream().mapToLong(raw::rows).sum();
    int filesPerSlice = (int) (1 + rawRows / Math.max(1, slices.size()) / Partitions.ROWS_EACH);
    Dataset<Row> records = raw.read(spark, source.files().keySet());
    Dataset<Row> typed = TypedRows.of(records, source, schema);
    Dataset<Row> rows =
        new CleanRules(source.source(), schema, Partitions.forRows(spark, rawRows), filesPerSlice)
            .apply(typed, filter(context.pipeline(), source.name(), typed))
            .where(col(LakeColumns.SLICE).isInCollection(slices))
            .persist();
    try {
      Map<String, SliceTally> tallies = SliceTally.of(rows, schema);
      clean.write(
          rows.where(col(TypedRows.REASON).isNull())
              .drop(TypedRows.FILE_ID, TypedRows.ROW, TypedRows.REASON, TypedRows.MISFITS));
      rejects.write(withRecords(rows.where(col(TypedRows.REASON).isNotNull()), records));
      return tallies;
    } finally {
      rows.unpersist();
    }
  }

  // Fetching the text of the few rejects again is cheaper than shuffling every record's.
  private static Dataset<Row> withRecords(Dataset<Row> rejected, Dataset<Row> records) {
    return rejected
        .select(
            col(LakeColumns.SLICE),
            col(TypedRows.FILE_ID).as(LakeColumns.FILE_ID),
            col(TypedRows.ROW).as(LakeColumns.ROW),
            col(LakeColumns.CLEAN_ID),
            col(TypedRows.REASON).as(LakeColumns.REASON))
        .join(records, new String[] {LakeColumns.FILE_ID, LakeColumns.ROW})
        .select(
            LakeColumns.SLICE,
            LakeColumns.CLEAN_ID,
            LakeColumns.FILE,
            LakeColumns.LINE,
            LakeColumns.REASON,
            LakeColumns.RECORD)
        .hint("rebalance", col(LakeColumns.SLICE));
  }

  private boolean forced(String slice) {
    return context.force() && CleanSlices.day(slice).map(context.dates()::contains).orElse(true);
  }
}
