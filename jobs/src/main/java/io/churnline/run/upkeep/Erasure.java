package io.churnline.run.upkeep;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.substring_index;

import io.churnline.connector.values.Ids;
import io.churnline.job.ConflictRetry;
import io.churnline.job.ExportSizes;
import io.churnline.job.LakeView;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.monitor.PicksPass;
import io.churnline.job.publish.PublishedLists;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.lake.table.Vacuum;
import io.churnline.model.Model;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Columns;
import io.churnline.support.Console;
import io.churnline.support.Counts;
import io.churnline.support.Pause;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import io.churnline.support.spark.Ranks;
import java.io.IOException;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Removes customers from every table and stored report of a lake, and keeps them out. */
public final class Erasure {
  private static final int WAITS_FOR_A_FIRST_JOB = 10;

  private final Pipeline pipeline;
  private final Lake lake;
  private final Console console;
  private final Supplier<SparkSession> spark;
  private final ErasedIds customers;
  private final ErasureLeftovers remains;
  private final Set<String> left = new LinkedHashSet<>();

  private Erasure(
      Pipeline pipeline,
      Lake lake,
      Console console,
      Supplier<SparkSession> spark,
      List<String> ids,
      ErasedIds customers) {
    this.pipeline = pipeline;
    this.lake = lake;
    this.console = console;
    this.spark = spark;
    this.customers = customers;
    this.remains = new ErasureLeftovers(pipeline, lake, spark, ids, customers);
  }

  public Erasure(
      Pipeline pipeline,
      Lake lake,
      Console console,
      Supplier<SparkSession> spark,
      List<String> ids) {
    this(pipeline, lake, console, spark, spellings(ids), ErasedIds.only(spellings(ids)));
    if (pipeline.source(pipeline.mainSource()).id() == null) {
      throw new UsageException(
          "This pipeline has no id column, so a customer is only a row number."
              + " Remove the row from the file, run again, and let 'churnline maintain' delete the old version.");
    }
    if (ids.stream().anyMatch(String::isBlank)) {
      throw new UsageException("--id is empty.");
    }
  }

  /** Erases everyone who has a mark, for a lake that is older than its marks. Publishes nothing. */
  static void ofAllMarked(
      Pipeline pipeline, Lake lake, Console console, Supplier<SparkSession> spark) {
    ErasedIds marked = lake.forgotten();
    List<String> inSettings =
        lake.settings().names().stream()
            .flatMap(name -> lake.settings().read(name).stream())
            .flatMap(text -> marked.search().apply(text).stream())
            .toList();
    Erasure erasure = new Erasure(pipeline, lake, console, spark, inSettings, marked);
    erasure.clearLake();
    if (!erasure.left.isEmpty()) {
      throw new DamagedLakeException(
          "The lake %s is in place, but may hold a customer who was erased.\n  %s"
              .formatted(lake, String.join("\n  ", erasure.left)));
    }
  }

  // Tables that an earlier Churnline wrote may spell an id as it was given.
  private static List<String> spellings(List<String> ids) {
    return ids.stream()
        .map(String::strip)
        .filter(id -> !id.isEmpty())
        .flatMap(id -> Stream.of(id, Ids.of(id)))
        .distinct()
        .toList();
  }

  /**
   * Safe beside running jobs, and to repeat after a crash.
   *
   * @throws DamagedLakeException if a file may still hold one of them, once all else is erased
   */
  public void run() {
    console.say("Erasing from the lake " + lake);
    lake.keepOut(customers);
    markBackups();
    String done = clearLake();
    left.addAll(PublishedLists.erase(pipeline, lake, console, spark));
    if (!left.isEmpty()) {
      throw new DamagedLakeException(
          "The erasure is not complete.\n  %s\nThen run this command again. So far: %s"
              .formatted(String.join("\n  ", left), done));
    }
    console.say(done + " The id stays out when input is read again.");
    console.say(
        """
        Out of reach:
          your source files and databases, and any logs, exports or copies of reports;
          other customers' records that mention this one;
          old versions that the bucket keeps, and the rows in backups;
          a campaign's sums by date and group, which still count their picks and name nobody;
          the checksums of categories in the logs, against which a guessed text can be tried;
          what stored models learned from these rows; they hold no ids, and --retrain makes a new one.
        To keep the id out, the lake keeps its hash, which someone who guesses the id can confirm.""");
  }

  private void markBackups() {
    for (String backup : lake.backups().places()) {
      try {
        if (lake.backups().mark(backup)) {
          console.say("  a restore will erase them from the backup " + backup);
        }
      } catch (IOException e) {
        // A backup may be locked on purpose, and for years.
        console.warn(
            "The backup %s could not be told. If you restore it, run this command again. %s"
                .formatted(backup, e.getMessage()));
      }
    }
  }

  /** Returns a sentence on what was done. */
  private String clearLake() {
    Set<String> searched = new HashSet<>();
    long rows = 0;
    // A job that began before the mark may create a table while the others are searched.
    for (List<Table<?>> tables = unsearched(searched);
        !tables.isEmpty();
        tables = unsearched(searched)) {
      for (Table<?> table : tables) {
        searched.add(table.name());
        rows += unlessDamaged(() -> erase(table), 0L);
      }
    }
    Vacuum.Freed freed = deleteOldFiles();
    left.addAll(freed.doubts());
    left.addAll(remains.featuresNamedAfterThem());
    console.progress("Searching reports and settings");
    lake.deleteDrafts();
    int reports = lake.reports().deleteMentioning(customers.mentions());
    remains.clearSettings();
    String erased =
        rows == 0 ? "No table held a row of this id" : "Erased " + Words.counted(rows, "row");
    String files = Words.counted(freed.files(), "old data file");
    return "%s; deleted %s and %s."
        .formatted(erased, files, Words.counted(reports, "stored report"));
  }

  static String sourceOf(Table<?> table) {
    return table.name().substring(table.name().indexOf('/') + 1);
  }

  private List<Table<?>> unsearched(Set<String> searched) {
    return lake.tables().stream()
        // The ledger goes first, while the labels of its picks are still there.
        .sorted(Comparator.comparing(table -> !table.equals(lake.contacts())))
        .filter(table -> !searched.contains(table.name()))
        .filter(table -> unlessDamaged(() -> table.snapshot().exists(), false))
        .toList();
  }

  private <T> T unlessDamaged(Supplier<T> work, T otherwise) {
    try {
      return work.get();
    } catch (DamagedLakeException e) {
      left.add(e.getMessage());
      return otherwise;
    }
  }

  private Vacuum.Freed deleteOldFiles() {
    ErasedIds marked = lake.forgotten();
    List<Table<?>> tables = lake.tables();
    // Upkeep copies raw records unread, so a file that was written after the mark may hold the
    // customer too. One more mark makes all of them old.
    if (tables.stream()
        .anyMatch(
            table -> unlessDamaged(() -> new Vacuum(table).findsAnyWrittenSince(marked), false))) {
      lake.keepOut(ErasedIds.nobody());
    }
    ErasedIds everyone = lake.forgotten();
    Vacuum.Freed freed = Vacuum.Freed.NOTHING;
    for (Table<?> table : tables) {
      console.progress("Deleting old files of " + table.name());
      freed =
          freed.and(
              unlessDamaged(() -> deleteOldFiles(table, marked, everyone), Vacuum.Freed.NOTHING));
    }
    return freed;
  }

  private Vacuum.Freed deleteOldFiles(Table<?> table, ErasedIds marked, ErasedIds everyone) {
    for (int attempt = 1; ; attempt++) {
      boolean exists = table.snapshot().exists();
      Vacuum.Freed freed =
          ConflictRetry.outlast(() -> new Vacuum(table).writtenBefore(exists ? everyone : marked));
      // A table's first job may be at work. It will see the mark, and take its files back.
      if (exists || freed.doubts().isEmpty() || attempt == WAITS_FOR_A_FIRST_JOB) {
        return freed;
      }
      Pause.beforeAttempt(attempt);
    }
  }

  private long erase(Table<?> table) {
    console.progress("Searching " + table.name());
    // Takes a version from any job that has not seen the mark; its next attempt sees it.
    ConflictRetry.outlast(
        () -> {
          table.snapshot().change(ErasedIds.OPERATION).commit();
          return 0;
        });
    String source = sourceOf(table);
    Snapshot<Stamps.Cleaned> clean =
        table.equals(lake.clean(source)) ? lake.clean(source).snapshot() : null;
    long rows = ConflictRetry.outlast(() -> purge(table));
    if (clean != null) {
      ConflictRetry.outlast(() -> lowerSizes(source, clean));
    }
    if (rows > 0) {
      console.say("  " + table.name() + ": " + Words.counted(rows, "row"));
    }
    left.addAll(ConflictRetry.outlast(() -> remains.clear(table)));
    return rows;
  }

  // Of everyone who has a mark, so that what an interrupted erasure left is never copied.
  private long purge(Table<?> table) {
    String source = sourceOf(table);
    if (table.equals(lake.raw(source))) {
      return purgeRaw(source);
    }
    if (table.equals(lake.clean(source))) {
      remains.markFeaturesNamedAfterThem(source);
    }
    if (table.equals(lake.contacts())) {
      return purgeLedger();
    }
    if (table.equals(lake.rejects(source))) {
      return purgeRejects(source);
    }
    if (table.equals(lake.scores())) {
      Snapshot<?> lists = table.snapshot();
      Ranks.Size size = Ranks.Size.of(lists.stamps().keySet(), lists::rows);
      return purgeById(table, rows -> Ranks.add(rows, Model.RANK, size, col(Model.RANK)));
    }
    return purgeById(table, rows -> rows);
  }

  private long purgeById(Table<?> table, UnaryOperator<Dataset<Row>> mend) {
    Snapshot<?> snapshot = table.snapshot();
    Column theirs = lake.forgotten().rowsIn(snapshot.read(spark.get(), List.of())).orElse(null);
    if (theirs == null) {
      return 0;
    }
    return rewriteWithout(
        table, snapshot, rows -> rows.where(theirs), rows -> mend.apply(rows.where(not(theirs))));
  }

  // The sums are committed with the loss of the rows, so a repeat counts nobody twice.
  private long purgeLedger() {
    Ledger ledger = new Ledger(new LakeView(pipeline, lake));
    Column theirs = lake.forgotten().includes(col(Columns.ENTITY_ID));
    return rewriteWithout(
        lake.contacts(),
        ledger.table(),
        rows -> rows.where(theirs),
        rows -> rows.where(not(theirs)),
        (change, slices) -> {
          Set<LocalDate> dates = slices.stream().map(LocalDate::parse).collect(Collectors.toSet());
          unlessDamaged(
                  () -> PicksPass.sumsOfErased(pipeline, lake, spark.get(), ledger, dates),
                  Map.<LocalDate, Stamps.ErasedPicks>of())
              .forEach(
                  (date, sums) ->
                      change.put(
                          date.toString(),
                          ledger.table().stamps().get(date.toString()).withErased(sums)));
        });
  }

  /** The sizes that the gates remember lose the erased records too. Says whether any did. */
  private boolean lowerSizes(String source, Snapshot<Stamps.Cleaned> before) {
    Snapshot<Stamps.Cleaned> clean = lake.clean(source).snapshot();
    CleanSchema note = clean.note(CleanSchema.class).orElse(null);
    if (note == null || (note.shrunk() == null && note.fileSizes() == null)) {
      return false;
    }
    CleanSchema lowered =
        ExportSizes.withoutErased(note, lake.raw(source).snapshot(), before, clean);
    if (lowered.equals(note)) {
      return false;
    }
    Change<Stamps.Cleaned> change = clean.change(ErasedIds.OPERATION);
    change.note(lowered);
    change.commit();
    return true;
  }

  private long purgeRaw(String source) {
    Snapshot<Stamps.RawFile> raw = lake.raw(source).snapshot();
    RawOwners owners = new RawOwners(pipeline, source, raw.stamps(), lake.forgotten());
    return rewriteWithout(
        lake.raw(source),
        raw,
        rows -> rows.filter((FilterFunction<Row>) owners::isForgotten),
        rows -> rows.filter((FilterFunction<Row>) row -> !owners.isForgotten(row)));
  }

  // The stamps of rejects and of clean both count the rejects by reason.
  private long purgeRejects(String source) {
    long rows = purgeById(lake.rejects(source), kept -> kept);
    Snapshot<Stamps.Cleaned> rejects = lake.rejects(source).snapshot();
    Map<String, Map<String, Long>> counts = new TreeMap<>();
    for (String slice : rejects.stamps().keySet()) {
      if (Counts.total(rejects.stamps().get(slice).rejected()) != rejects.rows(slice)) {
        counts.put(slice, new TreeMap<>());
      }
    }
    if (counts.isEmpty()) {
      return rows;
    }
    rejects
        .read(spark.get(), counts.keySet())
        .groupBy(col(LakeColumns.SLICE), substring_index(col(LakeColumns.REASON), ":", 1))
        .count()
        .collectAsList()
        .forEach(row -> counts.get(row.getString(0)).put(row.getString(1), row.getLong(2)));
    for (Snapshot<Stamps.Cleaned> table : List.of(lake.clean(source).snapshot(), rejects)) {
      Change<Stamps.Cleaned> change = table.change(ErasedIds.OPERATION);
      counts.forEach(
          (slice, rejected) -> {
            if (rejects.stamps().get(slice).equals(table.stamps().get(slice))) {
              change.restamp(slice, table.stamps().get(slice).withRejected(rejected));
            }
          });
      if (table.exists()) {
        change.commit();
      }
    }
    return rows;
  }

  private long rewriteWithout(
      Table<?> table,
      Snapshot<?> snapshot,
      UnaryOperator<Dataset<Row>> theirs,
      UnaryOperator<Dataset<Row>> others) {
    return rewriteWithout(table, snapshot, theirs, others, (change, slices) -> {});
  }

  private <S> long rewriteWithout(
      Table<?> table,
      Snapshot<S> snapshot,
      UnaryOperator<Dataset<Row>> theirs,
      UnaryOperator<Dataset<Row>> others,
      BiConsumer<Change<S>, List<String>> restamp) {
    if (snapshot.rows() == 0) {
      return 0;
    }
    snapshot.tuneQueriesFor(spark.get(), snapshot.stamps().keySet());
    List<Row> found =
        theirs
            .apply(snapshot.read(spark.get()))
            .groupBy(Columns.named(table.sliceColumn()).cast("string"))
            .count()
            .collectAsList();
    if (found.isEmpty()) {
      return 0;
    }
    List<String> slices = found.stream().map(row -> row.getString(0)).toList();
    Change<S> change = snapshot.change(ErasedIds.OPERATION);
    slices.forEach(change::rewrite);
    restamp.accept(change, slices);
    change.write(others.apply(snapshot.read(spark.get(), slices)));
    change.commit();
    return found.stream().mapToLong(row -> row.getLong(1)).sum();
  }
}
