package io.churnline.lake.table;

import io.churnline.support.Json;
import io.churnline.support.Pause;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.fs.Path;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;

/** Replaces and drops slices of one table, all at once or not at all. */
public final class Change<S> {
  private static final int MOST_ATTEMPTS = 50;

  private final Table<S> table;
  private final LogState base;
  private final String operation;
  private final ErasedIds forgotten;
  // A null stamp drops the slice.
  private final Map<String, String> stamps = new TreeMap<>();
  private final Set<String> keptAsTheyAre = new HashSet<>();
  private StructType schema;
  private Staging staging;
  private StagedRows staged = new StagedRows(List.of());
  private String note;
  private boolean rewrites;
  private boolean dependsOnAllSlices;
  private boolean movesRowsOnly;

  Change(Table<S> table, LogState base, String operation) {
    this.table = table;
    this.base = base;
    this.operation = operation;
    this.forgotten = table.lake().forgotten();
    this.schema = base.schema();
    this.note = base.note();
  }

  /** Who must stay out. {@link #write} sees to that wherever rows have a customer column. */
  public ErasedIds forgotten() {
    return forgotten;
  }

  /** Writes the new rows of all slices that this change will {@link #put}. */
  public StagedRows write(Dataset<Row> rows) {
    return write(rows, Integer.MAX_VALUE);
  }

  /**
   * @param slicesAtOnce how many slices a task's rows may alternate between; with few, they need no
   *     sort
   */
  public StagedRows write(Dataset<Row> rows, int slicesAtOnce) {
    Staging place = stage(rows.schema());
    Dataset<Row> filed = forgotten.without(rows);
    if (slicesAtOnce > SliceWriter.MOST_OPEN || !table.rowOrder().isEmpty()) {
      filed =
          filed.sortWithinPartitions(table.sliceColumn(), table.rowOrder().toArray(String[]::new));
    }
    Broadcast<SerializableConfiguration> conf =
        table.lake().configurationForTasks(rows.sparkSession());
    try {
      return add(SliceWriter.writeAll(filed, table.sliceColumn(), place, conf).stream());
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      discard();
      throw e;
    }
  }

  /**
   * In place of {@link #write}, for tasks that use a {@link SliceWriter} and keep the forgotten out
   * themselves. To be followed by {@link #add} or {@link #discard}.
   */
  public Staging stage(StructType columns) {
    table.lake().prepareForWriting();
    schema = StoredSchema.of(columns, base.schema());
    staging = Staging.in(table, schema, forgotten.marks().size());
    return staging;
  }

  /** Takes what all tasks have written. */
  public StagedRows add(Stream<SliceWriter.Written> written) {
    staged = new StagedRows(written.flatMap(task -> task.files.stream()).toList());
    return staged;
  }

  /** Deletes the new files of a change that is certain never to be committed. */
  public void discard() {
    if (staging != null) {
      staging.discard(table.lake().configuration());
    }
  }

  /** Replaces the slice with what {@link #write} wrote for it, which may be nothing. */
  public void put(String slice, S stamp) {
    stamps.put(slice, Json.write(stamp));
  }

  /** Like {@link #put}, for rows that were read from the slice itself. It keeps its stamp. */
  public void rewrite(String slice) {
    stamps.put(slice, base.stamps().get(slice));
    rewrites = true;
  }

  /** Gives the slice another stamp, and leaves its rows. */
  public void restamp(String slice, S stamp) {
    put(slice, stamp);
    keptAsTheyAre.add(slice);
    rewrites = true;
  }

  public void drop(String slice) {
    stamps.put(slice, null);
  }

  /**
   * The slices, neither put nor dropped so far, whose files hold a column in another type than the
   * rows written. They cannot stay.
   */
  public Set<String> clashingSlices() {
    return clashingSlices(base);
  }

  public void note(Object value) {
    note = Json.write(value);
  }

  /** For rows that depend on the table's other slices: a rival's change to any is a conflict. */
  public void dependsOnAllSlices() {
    dependsOnAllSlices = true;
  }

  /** Tells streaming readers that rows only move between files. */
  public void movesRowsOnly() {
    movesRowsOnly = true;
  }

  /**
   * Commits on top of whatever other writers have done to other slices.
   *
   * @throws ConcurrentChangeException if one of them has made one of these slices differently, or
   *     has had a customer forgotten
   */
  public void commit() {
    if (!stamps.keySet().containsAll(staged.slices())) {
      throw new IllegalStateException(
          "Rows were written to a slice of " + table.name() + " that has no stamp");
    }
    table.lake().prepareForWriting();
    LogState current = base;
    try {
      if (base.version() < 0) {
        table.lake().requireNoLostLog(table, staging);
      }
      for (int attempt = 1; ; attempt++) {
        validate(current);
        if (table.log().append(actionsOn(current))) {
          return;
        }
        conflictIf(attempt == MOST_ATTEMPTS);
        Pause.beforeAttempt(attempt);
        current = table.log().latest();
      }
    } catch (ConcurrentChangeException | DamagedLakeException e) {
      discard();
      throw e;
    }
  }

  /** Refuses if what others have committed since the base rules this change out. */
  private void validate(LogState current) {
    requireNoOneNewlyForgotten();
    requireNoRivalIfAllSlicesMatter(current);
    requireNoOtherNote(current);
    requireOneTypeForEachColumn(current);
    requireNoSliceMadeDifferently(current);
  }

  // Forgetting takes a version of every table after it has left its mark. So a change either
  // commits before that and is searched, or comes here again and sees the mark.
  private void requireNoOneNewlyForgotten() {
    if (!table.lake().forgotten().equals(forgotten)) {
      throw new ConcurrentChangeException("the list of forgotten customers");
    }
  }

  private void requireNoRivalIfAllSlicesMatter(LogState current) {
    conflictIf(dependsOnAllSlices && !current.stamps().equals(base.stamps()));
  }

  // A rewrite that leaves the note alone does not rest on it.
  private void requireNoOtherNote(LogState current) {
    boolean other =
        !Objects.equals(current.note(), base.note()) && !Objects.equals(current.note(), note);
    conflictIf(other && (changesNote() || !rewrites));
  }

  private void requireOneTypeForEachColumn(LogState current) {
    if (staging == null || replacesAll(current)) {
      return;
    }
    Set<String> retyped = StoredSchema.clashes(current.schema(), schema);
    conflictIf(!retyped.isEmpty() && !current.schema().equals(base.schema()));
    Set<String> clashing = clashingSlices(current);
    conflictIf(clashing.stream().anyMatch(slice -> !hasSameFiles(slice, current)));
    if (!clashing.isEmpty()) {
      discard();
      throw new IllegalStateException(
          "The type of %s changes in %s, but the slices %s stay with the old type"
              .formatted(retyped, table.name(), clashing));
    }
  }

  private void requireNoSliceMadeDifferently(LogState current) {
    stamps.forEach(
        (slice, stamp) -> {
          boolean madeAlike = !rewrites && Objects.equals(current.stamps().get(slice), stamp);
          conflictIf(!untouchedSinceBase(slice, current) && !madeAlike);
        });
  }

  private Commit actionsOn(LogState current) {
    Commit commit = new Commit(operation, table.sliceColumn(), current);
    commit.schema(schemaOn(current));
    if (movesRowsOnly) {
      commit.movesRowsOnly();
    }
    if (changesNote() && !Objects.equals(current.note(), note)) {
      commit.note(note);
    }
    stamps.forEach(
        (slice, stamp) -> {
          // Otherwise a rival has made the very same slice, and its files stay.
          if (untouchedSinceBase(slice, current)) {
            if (!keptAsTheyAre.contains(slice)) {
              current.filesOf(slice).forEach(file -> commit.remove(slice, file));
            }
            staged.filesOf(slice).forEach(file -> commit.add(slice, file));
            commit.stamp(slice, stamp);
          }
        });
    return commit;
  }

  private boolean changesNote() {
    return !Objects.equals(note, base.note());
  }

  // Upkeep moves rows between files under the same stamp. That is nothing to a job, which makes
  // its rows from other tables.
  private boolean untouchedSinceBase(String slice, LogState current) {
    return Objects.equals(current.stamps().get(slice), base.stamps().get(slice))
        && (!rewrites || hasSameFiles(slice, current));
  }

  private boolean hasSameFiles(String slice, LogState current) {
    return current.filesOf(slice).equals(base.filesOf(slice));
  }

  private boolean replacesAll(LogState current) {
    return !stamps.isEmpty() && stamps.keySet().containsAll(current.files().keySet()) && !rewrites;
  }

  private StructType schemaOn(LogState current) {
    if (replacesAll(current)) {
      return schema;
    }
    return staging == null ? current.schema() : StoredSchema.merge(current.schema(), schema);
  }

  private Set<String> clashingSlices(LogState state) {
    Set<String> retyped = StoredSchema.clashes(state.schema(), schema);
    Set<String> clashing = new TreeSet<>();
    if (retyped.isEmpty()) {
      return clashing;
    }
    // The files of one change share a folder and their columns.
    Map<String, Boolean> byFolder = new HashMap<>();
    for (String slice : state.files().keySet()) {
      boolean stays = !stamps.containsKey(slice) || keptAsTheyAre.contains(slice);
      for (DataFile file : stays ? state.files().get(slice) : List.<DataFile>of()) {
        String folder = Staging.folderOf(file.path());
        if (byFolder.computeIfAbsent(
            folder, f -> !Collections.disjoint(columnsOf(file), retyped))) {
          clashing.add(slice);
        }
      }
    }
    return clashing;
  }

  private List<String> columnsOf(DataFile file) {
    StoredFile stored = new StoredFile(new Path(table.root(), file.path()).toString(), file.size());
    return Uncheck.get(() -> stored.columnNames(table.lake().configuration()));
  }

  private void conflictIf(boolean rivalInTheWay) {
    if (rivalInTheWay) {
      throw new ConcurrentChangeException("the table " + table.name());
    }
  }
}
