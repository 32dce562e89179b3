package io.churnline.job.ingest;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.TableRead.Continuity;
import io.churnline.connector.spi.Watermark;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.ingest.TableCheckpoint.Kept;
import io.churnline.job.ingest.TableRow.Digest;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.SourceSpec.RemovedFiles;
import io.churnline.support.Codegen;
import io.churnline.support.DataException;
import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;

/**
 * Brings {@code raw} up to date with a table of a database, in one commit. Only the units whose
 * rows differ are written, so later jobs pay for a day even where the whole table had to be read.
 */
final class TableIngest {
  /** With {@code changed}, only a whole read shows that a customer or a period was deleted. */
  private static final int DAYS_BETWEEN_WHOLE_READS = 7;

  /** Of the rows that should come again, this share may have been deleted without a whole read. */
  private static final double DELETED_MEANWHILE = 0.05;

  private final JobContext context;
  private final String name;
  private final SourceSpec source;
  private final LocalDate date;
  private final Snapshot<Stamps.RawFile> raw;
  private final Change<Stamps.RawFile> change;
  private final TableRead table;
  private final TableUnits units;
  private final Map<String, Stamps.RawFile> stored;
  private final TableChange slices;
  private final StoredTable lake;
  private final TableCheckpoint last;
  private final String place;
  private final String settings;

  private TableIngest(
      JobContext context,
      String name,
      boolean scoring,
      Snapshot<Stamps.RawFile> raw,
      TableRead table) {
    this.context = context;
    this.name = name;
    this.source = context.pipeline().source(name);
    this.date = context.dates().to();
    this.raw = raw;
    this.change = raw.change("INGEST");
    this.table = table;
    ForgottenRecords records = new ForgottenRecords(context.pipeline(), name, change.forgotten());
    this.units = new TableUnits(records, table.key(), scoring, table.watermark().isPresent());
    this.stored = new TreeMap<>(raw.stamps());
    stored.values().removeIf(unit -> unit.scoring() != scoring);
    this.slices = new TableChange(context, change, stored, units, table.layout());
    this.lake = new StoredTable(raw, stored, units, slices.version());
    this.last =
        raw.note(TableCheckpoint.class).filter(note -> !scoring).orElse(TableCheckpoint.NONE);
    this.place =
        Fingerprint.of(
            source.inCatalog() ? null : source.url().identity(), source.table(), source.query());
    this.settings =
        Fingerprint.of(slices.version(), table.layout(), table.types(), place, source.changed());
  }

  static JobResult of(JobContext context, String name) {
    SourceSpec source = context.pipeline().source(name);
    JobResult result = JobResult.NOTHING;
    for (boolean scoring : source.score() == null ? List.of(false) : List.of(false, true)) {
      Snapshot<Stamps.RawFile> raw = context.lake().raw(name).snapshot();
      if (source.inCatalog()) {
        context.spark();
      }
      try (TableRead table = Connectors.table(source).read(scoring)) {
        result = result.and(new TableIngest(context, name, scoring, raw, table).execute());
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
    table.hiddenRows().ifPresent(context.console()::warn);
    if (source.score() == null) {
      // Rows to score, from when the source named some.
      raw.stamps().keySet().stream().filter(id -> !stored.containsKey(id)).forEach(slices::drop);
    }
    boolean wholeIsDue =
        listsCustomers()
            && (last.comparedOn() == null
                || Math.abs(ChronoUnit.DAYS.between(last.comparedOn(), date))
                    >= DAYS_BETWEEN_WHOLE_READS);
    boolean resumes =
        last.since() != null && settings.equals(last.settings()) && !context.force() && !wholeIsDue;
    return (resumes ? read(last.since()) : Optional.<JobResult>empty())
        .or(() -> read(null))
        .orElseThrow();
  }

  private boolean listsCustomers() {
    return units.incremental() && (source.describesCustomers() || !source.dated());
  }

  /** Empty if the recent rows show that the whole table must be read. */
  private Optional<JobResult> read(Long since) {
    SparkSession spark = context.spark();
    if (since == null) {
      Codegen.turnOn(spark);
    }
    context.console().progress("Reading " + table.name());
    TableRows fetched = TableRows.fetched(table.rows(spark, since), table.layout(), units);
    // On the tasks' disks, so that the server is asked once and the heap does not matter.
    fetched.rows().persist(StorageLevel.DISK_ONLY());
    try {
      return new Read(withOneRowToAKey(fetched), since).store();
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
    if (!units.incremental()
        || table.keyIsEnforced()
        || table.key().isEmpty()
        || !rows.repeatsAKey()) {
      return rows;
    }
    // In a billing table, a later row replaces an earlier one.
    if (source.holdsPeriods()) {
      return rows.newestOfEachKey();
    }
    throw new SettingException(
        "sources." + name + ".key",
        "must tell rows apart, but several rows of %s have the same %s"
            .formatted(table.name(), String.join(", ", table.key())));
  }

  /** The rows of one read, and what they change. */
  private final class Read {
    private final TableRows fetched;
    private final JavaRDD<TableRow> rows;
    private final Long since;
    private final TableRows.Summary read;
    private final Continuity continuity;
    private final LocalDate reloadedOn;

    /** The units of the read that may differ from the lake's. */
    private final Set<String> fresh;

    Read(TableRows fetched, Long since) {
      this.fetched = fetched;
      this.rows = fetched.withoutText();
      this.since = since;
      this.read = TableRows.summary(rows);
      // After the rows, so that it knows of a table that was emptied just before them.
      Continuity seen =
          place.equals(last.place()) && last.moment() != null && raw.rows() > 0
              ? table.continuitySince(last.moment())
              : Continuity.UNKNOWN;
      // A load may take many reads, and only the first of them finds the table rewritten.
      boolean stillLoading = last.reloadedOn() != null && !date.isAfter(last.reloadedOn());
      this.reloadedOn =
          seen == Continuity.REWRITTEN ? date : (stillLoading ? last.reloadedOn() : null);
      this.continuity = reloadedOn != null ? Continuity.REWRITTEN : seen;
      if (since == null && read.rows() == 0) {
        requireMayBeEmpty();
        read.all.put(units.of(null), Digest.NONE);
      }
      this.fresh = new TreeSet<>(read.all.keySet());
      if (since == null) {
        fresh.removeIf(unit -> slices.isStored(unit, read.all.get(unit)));
      }
    }

    Optional<JobResult> store() {
      return since == null ? Optional.of(storeWhole()) : storeRecent();
    }

    private Optional<JobResult> storeRecent() {
      if (continuity == Continuity.REWRITTEN) {
        return Optional.empty();
      }
      Set<String> compared = new TreeSet<>();
      fresh.stream().map(slices::id).filter(stored::containsKey).forEach(compared::add);
      RowPairs pairs = pairs(compared, stored.keySet());
      RowPairs.Counts counts = (table.key().isEmpty() ? pairs.andAlike() : pairs).counts();
      boolean cut = read.rows() - counts.arrived < (1 - DELETED_MEANWHILE) * last.recent();
      boolean otherRows =
          !keyNamesCustomer()
              && counts.matched > AbsentRows.FEW
              && 2 * counts.agreeing < counts.matched;
      // Without a key, only the whole table shows whether a like row is new or was changed.
      if (cut || otherRows || counts.alike > 0) {
        return Optional.empty();
      }
      JavaRDD<TableRow> kept =
          pairs.pairs().filter(pair -> pair.fetched() == null).map(RowPairs.Pair::stored);
      slices.apply(
          fetched,
          read,
          fresh,
          StoredTable.digests(compared, pairs),
          kept,
          TableRows.summary(kept),
          null);
      return Optional.of(commit(last.kept(), true));
    }

    private JobResult storeWhole() {
      Set<String> inTable = read.all.keySet().stream().map(slices::id).collect(Collectors.toSet());
      Set<String> archived = new HashSet<>(stored.keySet());
      archived.removeIf(id -> !TableChange.isArchived(stored.get(id)));
      Set<String> compared = new TreeSet<>();
      Map<LocalDate, Long> unchanged = new HashMap<>();
      stored.forEach(
          (id, unit) -> {
            if (inTable.contains(id) && !fresh.contains(unit.name())) {
              LocalDate day = source.dated() && unit.date() != null ? unit.date() : LocalDate.MAX;
              unchanged.merge(day, raw.rows(id), Long::sum);
            } else if (inTable.contains(id)
                || !archived.contains(id)
                || !settings.equals(last.settings())
                || source.removedFiles() == RemovedFiles.DROP) {
              compared.add(id);
            }
          });
      if (!mayHaveLostRows(compared, archived)) {
        Map<String, Digest> unknown = new HashMap<>();
        compared.forEach(id -> unknown.put(id, null));
        slices.apply(fetched, read, fresh, unknown, null, new TableRows.Summary(), null);
        return commit(archived.isEmpty() ? Kept.NONE : last.kept().withoutDoubts(), true);
      }

      RowPairs pairs = pairs(compared, archived);
      TableComparison.Verdict verdict =
          new TableComparison(
                  context,
                  name,
                  table.name(),
                  continuity,
                  lake.underTodaysSettings(last.kept()),
                  unchanged,
                  archived,
                  read.newest)
              .of(pairs, keyNamesCustomer(), !table.key().isEmpty(), read.rows() == 0);
      TableRows.Summary staying = TableRows.summary(verdict.kept());
      slices.apply(
          fetched,
          read,
          fresh,
          StoredTable.digests(compared, pairs),
          verdict.kept(),
          staying,
          verdict.through());
      archived.removeAll(compared);
      Kept kept =
          last.kept()
              .after(verdict, Math.max(staying.newest, lake.endOf(archived, last.kept())), date);
      boolean further =
          kept.through() != null
              && (last.kept().through() == null || kept.through() > last.kept().through());
      // Rows that come back with their old stamps would never be fetched as recent ones.
      boolean settled =
          verdict.held() + verdict.deleted() == 0 && (!further || continuity == Continuity.INTACT);
      JobResult result = commit(kept, settled);
      reportAbsent(verdict, staying.rows() + lake.rows(archived));
      return result;
    }

    /** The rows to score are others each day, and an undated table that has not shrunk is whole. */
    private boolean mayHaveLostRows(Set<String> compared, Set<String> archived) {
      if (units.scoring() || (compared.isEmpty() && (fresh.isEmpty() || archived.isEmpty()))) {
        return false;
      }
      return source.dated()
          || source.removedFiles() == RemovedFiles.KEEP
          || context.pipeline().listsBlocked(name)
          || read.remembered.values().stream().mapToLong(Digest::rows).sum()
              < lake.rows(stored.keySet());
    }

    /**
     * @param compared gains those of the searched slices that hold an earlier version of a row
     */
    private RowPairs pairs(Set<String> compared, Set<String> searched) {
      List<String> others = searched.stream().filter(id -> !compared.contains(id)).toList();
      compared.addAll(lake.holdingKeysOf(fetched, fresh, others));
      Set<String> differing = fresh;
      return lake.pairedWith(
          rows.filter(row -> !row.forgotten() && differing.contains(row.unit())),
          fresh.stream().mapToLong(unit -> read.all.get(unit).rows()).sum(),
          compared,
          last.kept(),
          context.spark());
    }

    private void requireMayBeEmpty() {
      Pipeline pipeline = context.pipeline();
      boolean first = lake.rows(stored.keySet()) == 0;
      boolean allowed =
          first
              ? pipeline.logsContacts(name)
                  || (pipeline.listsBlocked(name) && table.hiddenRows().isEmpty())
              : pipeline.quality().accept().contains(date)
                  || source.removedFiles() == RemovedFiles.KEEP
                  || (pipeline.logsContacts(name) && source.keepsRemovedFiles());
      if (!allowed) {
        String remedy =
            " If the table is being loaded, run again once it is whole. If it was emptied on purpose, list %s under quality.accept.";
        throw new DataException(
            "The source %s has no rows in %s. The lake is as it was.%s"
                .formatted(
                    name,
                    table.name(),
                    table
                        .hiddenRows()
                        .map(why -> " " + why)
                        .orElse(first ? "" : remedy.formatted(date))));
      }
    }

    /**
     * @param settled false if the next read should be whole
     */
    private JobResult commit(Kept kept, boolean settled) {
      Long mark = null;
      Long recent = null;
      if (units.incremental() && settled && reloadedOn == null) {
        Watermark watermark = table.watermark().orElseThrow();
        long ceiling = watermark.ceiling();
        List<Long> stamps =
            rows.map(TableRow::changed)
                .filter(stamp -> stamp != null && stamp <= ceiling)
                .top(Watermark.MOST_ROWS);
        Long next = watermark.next(stamps, since);
        mark = next;
        recent = next == null ? null : stamps.stream().filter(stamp -> stamp > next).count();
      }
      LocalDate comparedOn = since == null && listsCustomers() ? date : last.comparedOn();
      TableCheckpoint next =
          new TableCheckpoint(
              settings, mark, recent, place, table.moment(), comparedOn, reloadedOn, kept);
      boolean differs = slices.written + slices.dropped > 0;
      // The server's moment moves by itself, and is no reason to commit.
      if (differs
          || slices.restamped > 0
          || (!units.scoring() && !next.at(last.moment()).equals(last))) {
        if (!units.scoring()) {
          change.note(next);
        }
        change.commit();
      }
      String heading = context.heading("ingest", name);
      String what =
          Words.counted(read.rows(), since == null ? "row" : "recent row")
              + " read from "
              + table.name();
      if (!differs) {
        context.say(heading + "nothing new in " + what + ".");
      } else if (source.time() == null || read.rows() == 0) {
        context.say(heading + what + ".");
      } else {
        String gone = slices.dropped == 0 ? "" : ", " + Words.number(slices.dropped) + " gone";
        context.say(
            heading
                + what
                + "; "
                + Words.counted(slices.written, "day")
                + " new or changed"
                + gone
                + ".");
      }
      return differs ? JobResult.of("records", read.rows()) : JobResult.NOTHING;
    }

    private void reportAbsent(TableComparison.Verdict verdict, long kept) {
      String heading = context.heading("ingest", name);
      if (verdict.held() > 0) {
        context.say(
            "%sthe table lacks %s and may be half loaded; they are kept for now. If they were deleted on purpose, list %s under quality.accept."
                .formatted(heading, Words.counted(verdict.held(), "ingested row"), date));
      }
      if (kept > verdict.held()) {
        context.say(
            "%sthe table has lost %s; they are kept (removed_files: drop would drop them)."
                .formatted(heading, Words.counted(kept - verdict.held(), "ingested row")));
      }
    }
  }

  private boolean keyNamesCustomer() {
    return source.id() != null
        && table.key().stream()
            .map(ColumnNames::key)
            .anyMatch(ColumnNames.key(source.id())::equals);
  }
}
