package io.churnline.job.ingest;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.TableSource;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.spark.Codegen;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;

/**
 * Brings {@code raw} up to date with a table of a database, in one commit. Only the units whose
 * rows differ are written, so later jobs pay for a day even where the whole table had to be read.
 */
record TableIngest(JobContext context, TableSetup setup) {
  /** With {@code changed}, only a whole read shows that a customer or a period was deleted. */
  private static final int DAYS_BETWEEN_WHOLE_READS = 7;

  static JobResult of(JobContext context, String name, TableSource input) {
    SourceSpec source = context.pipeline().source(name);
    JobResult result = JobResult.NOTHING;
    for (boolean scoring : source.score() == null ? List.of(false) : List.of(false, true)) {
      Snapshot<Stamps.RawFile> raw = context.lake().raw(name).snapshot();
      if (input.needsSpark()) {
        context.spark();
      }
      try (TableRead table = scoring ? input.readToScore() : input.read()) {
        TableSetup setup = TableSetup.of(context, name, scoring, raw, input, table);
        result = result.and(new TableIngest(context, setup).execute());
      }
    }
    return result;
  }

  /** For which dates the lake has yet to see the end of the day. The database is not asked. */
  static Predicate<LocalDate> behind(JobContext context, String name) {
    String reading = Fingerprints.reading(context.pipeline().source(name));
    Set<String> scored = context.lake().scores().snapshot().stamps().keySet();
    Optional<LocalDate> newest =
        context.lake().raw(name).snapshot().stamps().values().stream()
            .filter(
                unit ->
                    unit.layout().kind() == FileLayout.Kind.DATABASE
                        && unit.reading().equals(reading))
            .map(unit -> Objects.requireNonNullElse(unit.date(), LocalDate.MIN))
            .max(Comparator.naturalOrder());
    return date ->
        newest.isEmpty() || (!scored.contains(date.toString()) && !newest.get().isAfter(date));
  }

  private JobResult execute() {
    setup.table().hiddenRows().ifPresent(context.console()::warn);
    TableCheckpoint last = setup.last();
    boolean wholeIsDue =
        setup.listsCustomers()
            && (last.comparedOn() == null
                || Math.abs(ChronoUnit.DAYS.between(last.comparedOn(), context.dates().to()))
                    >= DAYS_BETWEEN_WHOLE_READS);
    boolean resumes =
        last.since() != null
            && setup.settings().equals(last.settings())
            && !context.force()
            && !wholeIsDue;
    return (resumes ? read(last.since()) : Optional.<JobResult>empty())
        .or(() -> read(null))
        .orElseThrow();
  }

  /** Empty if the recent rows show that the whole table must be read. */
  private Optional<JobResult> read(Long since) {
    TableRead table = setup.table();
    SparkSession spark = context.spark();
    if (since == null) {
      Codegen.turnOn(spark);
    }
    context.console().progress("Reading " + table.name());
    TableRows fetched =
        TableRows.fetched(table.rows(spark, since), table.layout(), setup.lake().units());
    // On the tasks' disks, so that the server is asked once and the heap does not matter.
    fetched.rows().persist(StorageLevel.DISK_ONLY());
    try {
      return new TableUpdate(context, setup, withOneRowToAKey(fetched), since).store();
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      if (!table.recoversFrom(e)) {
        throw e;
      }
      return read(since);
    } finally {
      fetched.rows().unpersist();
    }
  }

  private TableRows withOneRowToAKey(TableRows rows) {
    TableRead table = setup.table();
    TableUnits units = setup.lake().units();
    if (!units.incremental()
        || table.keyIsEnforced()
        || table.key().isEmpty()
        || !rows.repeatsAKey()) {
      return rows;
    }
    if (units.role().has(Trait.LAST_ROW_WINS)) {
      return rows.newestOfEachKey();
    }
    throw new SettingException(
        "sources." + units.records().source() + ".key",
        "must tell rows apart, but several rows of %s have the same %s"
            .formatted(table.name(), String.join(", ", table.key())));
  }
}
