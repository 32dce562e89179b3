package io.churnline.job.ingest;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.TableRead.Continuity;
import io.churnline.connector.spi.Watermark;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.ingest.TableCheckpoint.Kept;
import io.churnline.job.ingest.TableRow.Digest;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.SourceSpec.RemovedFiles;
import io.churnline.support.DataException;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;

/** The rows of one read, and what they change in {@code raw}. */
final class TableUpdate {
  /** Of the rows that should come again, this share may have been deleted without a whole read. */
  private static final double DELETED_MEANWHILE = 0.05;

  private final JobContext context;
  private final TableSetup setup;
  private final String name;
  private final SourceSpec source;
  private final LocalDate date;
  private final TableRead table;
  private final TableUnits units;
  private final Map<String, Stamps.RawFile> stored;
  private final TableChange slices;
  private final StoredTable lake;
  private final TableCheckpoint last;

  private final TableRows fetched;
  private final JavaRDD<TableRow> rows;
  private final Long since;
  private final TableRows.Summary read;
  private final Continuity continuity;
  private final LocalDate reloadedOn;

  /** The units of the read that may differ from the lake's. */
  private final Set<String> fresh;

  TableUpdate(JobContext context, TableSetup setup, TableRows fetched, Long since) {
    this.context = context;
    this.setup = setup;
    this.lake = setup.lake();
    this.units = lake.units();
    this.stored = lake.stamps();
    this.name = units.records().source();
    this.source = units.source();
    this.date = context.dates().to();
    this.table = setup.table();
    this.slices = setup.slices();
    this.last = setup.last();
    this.fetched = fetched;
    this.rows = fetched.withoutText();
    this.since = since;
    this.read = TableRows.summary(rows);
    // After the rows, so that it knows of a table that was emptied just before them.
    Continuity seen =
        setup.place().equals(last.place()) && last.moment() != null && lake.raw().rows() > 0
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
            && (counts.strangers > 0
                || (counts.matched > AbsentRows.FEW && 2 * counts.agreeing < counts.matched));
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
            unchanged.merge(day, lake.raw().rows(id), Long::sum);
          } else if (inTable.contains(id)
              || !archived.contains(id)
              || !setup.settings().equals(last.settings())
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
        || units.role().has(Trait.SPANS_DAYS)
        || source.removedFiles() == RemovedFiles.KEEP
        || units.role().has(Trait.MUST_LOSE_NO_ROW)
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
        continuity == Continuity.REWRITTEN,
        context.spark());
  }

  private void requireMayBeEmpty() {
    boolean mayBeUndelivered = units.role().whenUndelivered().isPresent();
    boolean first = lake.rows(stored.keySet()) == 0;
    boolean allowed =
        first
            ? mayBeUndelivered
                || (units.role().whenTableIsEmpty().isPresent() && table.hiddenRows().isEmpty())
            : context.pipeline().quality().accept().contains(date)
                || source.removedFiles() == RemovedFiles.KEEP
                || (mayBeUndelivered && source.keepsRemovedFiles());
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
    LocalDate comparedOn = since == null && setup.listsCustomers() ? date : last.comparedOn();
    TableCheckpoint next =
        new TableCheckpoint(
            setup.settings(),
            mark,
            recent,
            setup.place(),
            table.moment(),
            comparedOn,
            reloadedOn,
            kept);
    boolean differs = slices.written + slices.dropped > 0;
    // The server's moment moves by itself, and is no reason to commit.
    if (differs
        || slices.restamped > 0
        || (!units.scoring() && !next.at(last.moment()).equals(last))) {
      if (!units.scoring()) {
        setup.change().note(next);
      }
      setup.change().commit();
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
      String days = Words.counted(slices.written, "day");
      context.say("%s%s; %s new or changed%s.".formatted(heading, what, days, gone));
    }
    return differs ? JobResult.of("records", read.rows()) : JobResult.NOTHING;
  }

  private void reportAbsent(TableComparison.Verdict verdict, long kept) {
    String heading = context.heading("ingest", name);
    if (verdict.deleted() > 0) {
      context.say(
          "%sdropped %s that the table no longer has."
              .formatted(heading, Words.counted(verdict.deleted(), "row")));
    }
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

  private boolean keyNamesCustomer() {
    return source.id() != null && ColumnNames.isAmong(source.id(), table.key());
  }
}
