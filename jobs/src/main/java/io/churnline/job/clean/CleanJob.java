package io.churnline.job.clean;

import static org.apache.spark.sql.functions.lit;

import io.churnline.connector.schema.RowKeys;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Readiness;
import io.churnline.job.quality.Checks;
import io.churnline.job.quality.IdsGate;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Lake;
import io.churnline.lake.Migrations;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.Duplicates;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Buckets;
import io.churnline.support.Counts;
import io.churnline.support.Partitions;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Sorts every raw record into {@code clean}, with types, or into {@code rejects}, with a reason.
 */
public final class CleanJob implements Job {
  private final JobContext context;

  public CleanJob(JobContext context) {
    this.context = context;
  }

  /** Rebuilds the days that new, changed or removed files touch, whatever dates are asked for. */
  @Override
  public JobResult execute() {
    boolean upgrades = Readiness.cleaningRules(context.view()).anyMatch(RuleVersion::isFirst);
    JobResult result = JobResult.NOTHING;
    for (String source : context.pipeline().sources().keySet()) {
      result = result.and(clean(source)).and(Checks.measure(context, source));
    }
    if (upgrades) {
      Migrations.run(context.lake());
    }
    return result.and(IdsGate.measure(context));
  }

  @Override
  public Optional<Pending> pending(LocalDate date) {
    JobContext job = context.only(Dates.of(date));
    return Pending.when(!Readiness.isClean(job), "there is ingested input to clean")
        .or(
            () ->
                Pending.when(
                    Checks.unmeasuredSource(job).isPresent() || IdsGate.isBehind(job),
                    "there are checks to run"));
  }

  /** The source's filter over rows with these columns; true if it has none. */
  public static Column filter(Pipeline pipeline, String source, Dataset<Row> rows) {
    String sql = pipeline.source(source).filter();
    return sql == null
        ? lit(true)
        : UserSql.condition(sql, rows, "sources." + source + ".filter").column();
  }

  private JobResult clean(String name) {
    Lake lake = context.lake();
    String heading = context.heading("clean", name);
    // The outputs first: see LakeView.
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
    Set<String> stale = plan.staleSlices(columns.alteredSlices().or(this::forced));
    if (clean.exists() && stale.isEmpty() && plan.emptiedSlices().isEmpty()) {
      context.say(heading + "nothing new; " + CleanSummary.balance(raw, clean, rejects));
      return JobResult.NOTHING;
    }

    context.console().progress("Cleaning");
    Change<Stamps.Cleaned> cleanChange = clean.change("CLEAN");
    Change<Stamps.Cleaned> rejectsChange = rejects.change("CLEAN");
    ReplacedRows replaced = replaced(source, raw, plan, columns, stale);
    RawSource needed = source.only(plan.filesFor(stale));
    Buckets buckets =
        Buckets.of(
            stale,
            slice -> clean.rows(slice) + rejects.rows(slice) + columns.newFiles().rows(slice),
            Partitions.ROWS_EACH);
    SqlRejects sqlRejects =
        SqlRejects.of(context.spark(), raw, needed, schema, cleanChange.forgotten(), replaced);
    RecordCleaner.Setup setup =
        new RecordCleaner.Setup(
            needed,
            schema,
            replaced,
            sqlRejects,
            cleanChange.forgotten(),
            cleanChange.stage(CleanSchema.columns(schema)),
            rejectsChange.stage(RecordCleaner.REJECTS));
    Map<String, SliceStats> tallies =
        write(
            () -> CleanPartitioner.run(context, raw, plan.filesOf(stale), buckets, setup),
            cleanChange,
            rejectsChange);
    stale.forEach(slice -> tallies.putIfAbsent(slice, new SliceStats()));
    Map<String, Stamps.Cleaned> stamps = new HashMap<>(clean.stamps());
    stamps.keySet().removeAll(plan.emptiedSlices());
    stale.forEach(
        slice -> stamps.put(slice, plan.stamp(slice, tallies.get(slice), schema, replaced)));
    ShrunkExports exports = new ShrunkExports(context, raw, clean, stamps, tallies);
    Map<String, Long> sizes =
        source.role().has(Trait.MUST_LOSE_NO_ROW) && !source.source().comparedAtIngest()
            ? raw.stamps().keySet().stream()
                .collect(Collectors.toMap(id -> id, raw::rows, Long::sum, TreeMap::new))
            : null;
    cleanChange.note(new CleanSchema(plan.rules, schema, exports.of(name, sizes), sizes));

    // Clean goes last: later jobs and the next plan go by its stamps.
    for (Change<Stamps.Cleaned> change : List.of(rejectsChange, cleanChange)) {
      stale.forEach(slice -> change.put(slice, stamps.get(slice)));
      plan.emptiedSlices().forEach(change::drop);
      change.commit();
    }

    long days = stale.stream().flatMap(slice -> CleanSlices.day(slice).stream()).count();
    Snapshot<Stamps.Cleaned> built = lake.clean(name).snapshot();
    String balance = CleanSummary.balance(raw, built, lake.rejects(name).snapshot());
    context.say(heading + (days == 0 ? "" : Words.counted(days, "day") + " built; ") + balance);
    columns.report(heading, context.console());
    reportOddDates(name, heading, tallies, built);
    CleanSummary.warnOfMisfits(tallies.values(), schema, name, context.console());
    long kept = tallies.values().stream().mapToLong(tally -> tally.kept).sum();
    long rejected = tallies.values().stream().mapToLong(t -> Counts.total(t.rejected)).sum();
    return JobResult.of("clean", kept).and("rejects", rejected);
  }

  private static Map<String, SliceStats> write(
      Supplier<List<RecordCleaner.Result>> tasks,
      Change<Stamps.Cleaned> clean,
      Change<Stamps.Cleaned> rejects) {
    List<RecordCleaner.Result> results;
    try {
      results = tasks.get();
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      clean.discard();
      rejects.discard();
      throw e;
    }
    clean.add(results.stream().map(RecordCleaner.Result::clean));
    rejects.add(results.stream().map(RecordCleaner.Result::rejects));
    Map<String, SliceStats> tallies = new TreeMap<>();
    for (RecordCleaner.Result result : results) {
      result.tallies().forEach((slice, tally) -> tallies.merge(slice, tally, SliceStats::merge));
    }
    return tallies;
  }

  private void reportOddDates(
      String name,
      String heading,
      Map<String, SliceStats> tallies,
      Snapshot<Stamps.Cleaned> clean) {
    long late = tallies.values().stream().mapToLong(tally -> tally.late).sum();
    if (late > 0) {
      context.say(
          heading
              + Words.counted(late, "record")
              + " of these days came late, in a file named for two days later or more. Each counts from its own time.");
    }
    Set<LocalDate> feed = CleanSnapshot.feedOf(context.pipeline(), name, clean).keySet();
    List<LocalDate> strays =
        tallies.keySet().stream()
            .filter(slice -> clean.rows(slice) > 0)
            .flatMap(slice -> CleanSlices.day(slice).stream())
            .filter(day -> !feed.contains(day))
            .toList();
    if (!strays.isEmpty()) {
      long records = strays.stream().mapToLong(day -> clean.rows(day.toString())).sum();
      String warning =
          "The records of %s (%s) lie over a year before the rest of %s, and give no feature or label. If they are real, list their first day under quality.accept."
              .formatted(Words.dates(strays), Words.counted(records, "record"), name);
      context.console().warn(warning);
    }
  }

  /**
   * @param stale gains the slices in which a row has been replaced since they were built
   */
  private ReplacedRows replaced(
      RawSource source,
      Snapshot<Stamps.RawFile> raw,
      CleanPlan plan,
      SchemaChange columns,
      Set<String> stale) {
    List<String> key = RowKeys.of(source.role(), source.isChangeLog());
    if (key.isEmpty() && mayRoll(source.role())) {
      RawSource overlapping =
          source.only(plan.overlappingFiles(stale, columns.newFiles().ofOneDay));
      return overlapping.files().isEmpty()
          ? new ReplacedRows()
          : RollingExports.of(context.spark(), raw, overlapping, columns.after());
    }
    ReplacedRows replaced =
        key.isEmpty()
            ? new ReplacedRows()
            : KeyedVersions.of(context.spark(), raw, source, columns.after(), key);
    stale.addAll(plan.slicesChangedBy(replaced));
    return replaced;
  }

  private static boolean mayRoll(SourceRole role) {
    SourceSpec source = role.spec();
    return role.has(Trait.FEED)
        && source.time() != null
        && !source.comparedAtIngest()
        && source.duplicates().equals(Duplicates.DROP_IDENTICAL);
  }

  private boolean forced(String slice) {
    return context.force() && CleanSlices.day(slice).map(context.dates()::contains).orElse(true);
  }
}
