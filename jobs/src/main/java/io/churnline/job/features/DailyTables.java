package io.churnline.job.features;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.ProtectedColumns;
import io.churnline.job.features.label.Labellers;
import io.churnline.job.features.plan.EventPlan;
import io.churnline.job.features.plan.InferredRoles;
import io.churnline.job.features.plan.PartialAggregate;
import io.churnline.job.periods.PeriodTable;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.support.Buckets;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongBiFunction;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Keeps each source's {@code daily} table in step with its clean table and the feature plan. */
final class DailyTables {
  private final JobContext context;
  private final Map<String, Snapshot<Stamps.Built>> tables = new LinkedHashMap<>();

  DailyTables(JobContext context) {
    this.context = context;
    for (String name : context.pipeline().sources().keySet()) {
      tables.put(name, context.view().of(context.lake().daily(name)));
    }
  }

  /** Rebuilds the days that are out of date, and returns the plan that they now follow. */
  EventPlan update(CleanSnapshot clean) {
    Pipeline pipeline = context.pipeline();
    Map<String, Dataset<Row>> columns = new LinkedHashMap<>();
    Map<String, InferredRoles> inferred = new LinkedHashMap<>();
    context.console().progress("Choosing features");
    for (String name : tables.keySet()) {
      columns.put(name, clean.table(name).read(context.spark(), List.of()));
      if (EventPlan.examines(pipeline, name)) {
        InferredRoles stored =
            tables.get(name).note(InferredRoles.class).orElse(InferredRoles.NONE);
        inferred.put(name, stored.refreshed(context, clean, name));
      }
    }
    EventPlan plan =
        EventPlan.of(
            pipeline,
            Labellers.of(pipeline.target()),
            columns,
            inferred,
            ProtectedColumns.of(pipeline, clean.schemas()));
    context.console().progress("Summing up days");
    for (String name : pipeline.sources().keySet()) {
      if (!plan.partialsOf(name).isEmpty()) {
        update(name, clean, plan.partialsOf(name), inferred.getOrDefault(name, InferredRoles.NONE));
      }
    }
    return plan;
  }

  /** The source's rows from one day to another, both included. */
  Dataset<Row> read(String source, LocalDate from, LocalDate to) {
    Snapshot<Stamps.Built> daily = tables.get(source);
    return daily.read(context.spark(), days(daily, from, to));
  }

  long rows(LocalDate from, LocalDate to) {
    return total(from, to, Snapshot::rows);
  }

  long bytes(LocalDate from, LocalDate to) {
    return total(from, to, Snapshot::bytes);
  }

  private long total(LocalDate from, LocalDate to, ToLongBiFunction<Snapshot<?>, String> size) {
    return tables.values().stream()
        .flatMapToLong(
            daily -> days(daily, from, to).stream().mapToLong(day -> size.applyAsLong(daily, day)))
        .sum();
  }

  private static Set<String> days(Snapshot<Stamps.Built> daily, LocalDate from, LocalDate to) {
    return from.isAfter(to)
        ? Set.of()
        : daily.stamps().subMap(from.toString(), true, to.plusDays(1).toString(), false).keySet();
  }

  private void update(
      String name, CleanSnapshot clean, List<PartialAggregate> partials, InferredRoles inferred) {
    Snapshot<Stamps.Built> daily = tables.get(name);
    String definition =
        RuleVersion.FEATURES.mark(
            Fingerprint.of(partials, Fingerprints.cleaning(context.pipeline(), name)));
    Map<String, Stamps.Built> wanted = new TreeMap<>();
    Map<String, String> stale = new TreeMap<>();
    for (Map.Entry<LocalDate, String> slice : clean.slicesByDay(name).entrySet()) {
      String day = slice.getKey().toString();
      String digest = clean.table(name).stamps().get(slice.getValue()).digest();
      wanted.put(day, new Stamps.Built(Fingerprint.of(definition, digest)));
      boolean forced = context.force() && context.dates().contains(slice.getKey());
      if (forced || !wanted.get(day).equals(daily.stamps().get(day))) {
        stale.put(day, slice.getValue());
      }
    }
    List<String> emptied =
        daily.stamps().keySet().stream().filter(day -> !wanted.containsKey(day)).toList();
    if (stale.isEmpty() && emptied.isEmpty() && !wanted.isEmpty()) {
      return;
    }
    Change<Stamps.Built> change = daily.change("FEATURES");
    change.write(aggregated(name, stale.values(), partials), 1);
    stale.keySet().forEach(day -> change.put(day, wanted.get(day)));
    emptied.forEach(change::drop);
    change.note(inferred);
    change.commit();
    // The job's view is from before this commit.
    tables.put(name, context.lake().daily(name).snapshot().requiring(wanted));
  }

  private Dataset<Row> aggregated(
      String name, Collection<String> slices, List<PartialAggregate> partials) {
    Snapshot<Stamps.Cleaned> clean = context.view().clean().table(name);
    SourceRole role = context.pipeline().role(name);
    DailyAggregates aggregates = new DailyAggregates(partials);
    Map<Boolean, List<String>> whole =
        slices.stream()
            .collect(
                Collectors.partitioningBy(
                    slice ->
                        !role.has(Trait.RIVAL_ROWS)
                            && clean.isReadWhole(slice)
                            && clean.rows(slice) <= aggregates.rowsEach()));
    List<String> large = whole.get(false);
    Dataset<Row> days = aggregates.ofWholeDays(clean.read(context.spark(), whole.get(true)));
    if (large.isEmpty()) {
      return days;
    }
    Dataset<Row> records = clean.read(context.spark(), large);
    return days.union(
        aggregates.of(
            role.has(Trait.RIVAL_ROWS) ? PeriodTable.currentRows(role.spec(), records) : records,
            Buckets.of(large, clean::rows, aggregates.rowsEach()),
            large.stream().mapToLong(clean::rows).sum()));
  }
}
