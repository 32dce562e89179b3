package io.churnline.run.upkeep;

import io.churnline.connector.values.Ids;
import io.churnline.job.ConflictRetry;
import io.churnline.job.publish.PublishedLists;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.lake.table.Vacuum;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Console;
import io.churnline.support.Pause;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** Removes customers from every table and stored report of a lake, and keeps them out. */
public final class Erasure {
  private static final int WAITS_FOR_A_FIRST_JOB = 10;

  private final Pipeline pipeline;
  private final Lake lake;
  private final Console console;
  private final Supplier<SparkSession> spark;
  private final ErasedIds customers;
  private final RowErasure rowErasure;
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
    this.rowErasure = new RowErasure(pipeline, lake, spark, left::add);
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
    lake.backups().markErased(console);
    String done = clearLake();
    left.addAll(new PublishedLists(pipeline, lake, console, spark).erase());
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
    // Their messages may quote a record.
    lake.results().names().forEach(lake.results()::delete);
    String erased =
        rows == 0 ? "No table held a row of this id" : "Erased " + Words.counted(rows, "row");
    String files = Words.counted(freed.files(), "old data file");
    return "%s; deleted %s and %s."
        .formatted(erased, files, Words.counted(reports, "stored report"));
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
    // customer too. A file counts as old if its writer knew of fewer marks than there are, so a
    // mark for nobody, say the third, makes old even the files that were written under two.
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
    ConflictRetry.run(() -> table.snapshot().change(ErasedIds.OPERATION).commit());
    String source = Lake.sourceOf(table);
    Snapshot<Stamps.Cleaned> clean =
        table.equals(lake.clean(source)) ? lake.clean(source).snapshot() : null;
    if (clean != null) {
      ConflictRetry.run(() -> remains.markFeaturesNamedAfterThem(source));
    }
    long rows = ConflictRetry.outlast(() -> rowErasure.purge(table));
    if (clean != null) {
      ConflictRetry.run(() -> rowErasure.lowerSizes(source, clean));
    }
    if (rows > 0) {
      console.say("  " + table.name() + ": " + Words.counted(rows, "row"));
    }
    left.addAll(ConflictRetry.outlast(() -> remains.in(table)));
    return rows;
  }
}
