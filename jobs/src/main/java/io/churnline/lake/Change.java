package io.churnline.lake;

import io.churnline.support.Json;
import io.churnline.support.Pause;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** Replaces and drops slices of one table, all at once or not at all. */
public final class Change<S> {
  private static final int MOST_ATTEMPTS = 50;

  private final Table<S> table;
  private final LogState base;
  private final String operation;
  // A null stamp drops the slice.
  private final Map<String, String> stamps = new TreeMap<>();
  private StagedRows staged;
  private String note;
  private boolean dataChange = true;

  Change(Table<S> table, LogState base, String operation) {
    this.table = table;
    this.base = base;
    this.operation = operation;
    this.staged = StagedRows.none(base.schema());
    this.note = base.note();
  }

  /** Writes the new rows of all slices that this change will {@link #put}. */
  public StagedRows write(Dataset<Row> rows) {
    table.lake().prepareForWriting();
    staged =
        StagedRows.write(
            rows, table.root(), table.sliceColumn(), base.schema(), table.lake().configuration());
    return staged;
  }

  /** Replaces the slice with what {@link #write} wrote for it, which may be nothing. */
  public void put(String slice, S stamp) {
    stamps.put(slice, Json.write(stamp));
  }

  public void drop(String slice) {
    stamps.put(slice, null);
  }

  public void note(Object value) {
    note = Json.write(value);
  }

  /** Tells streaming readers that rows only move between files. */
  void movesRowsOnly() {
    dataChange = false;
  }

  /**
   * Commits on top of whatever other writers have done to other slices.
   *
   * @throws ConcurrentChange if one of them has made one of these slices differently
   */
  public void commit() {
    if (!stamps.keySet().containsAll(staged.slices())) {
      throw new IllegalStateException(
          "Rows were written to a slice of " + table.name() + " that has no stamp");
    }
    table.lake().prepareForWriting();
    LogState current = base;
    for (int attempt = 1; !table.log().append(current, actionsOn(current)); attempt++) {
      if (attempt == MOST_ATTEMPTS) {
        throw conflict();
      }
      Pause.beforeAttempt(attempt);
      current = table.log().latest();
    }
  }

  private Commit actionsOn(LogState current) {
    if (!Objects.equals(current.note(), base.note()) && !Objects.equals(current.note(), note)) {
      throw conflict();
    }
    Commit commit = new Commit(operation, table.sliceColumn());
    commit.schema(current, schemaOn(current));
    if (!Objects.equals(current.note(), note)) {
      commit.note(note);
    }
    stamps.forEach(
        (slice, stamp) -> {
          if (untouchedSinceBase(slice, current)) {
            current.filesOf(slice).forEach(file -> commit.remove(slice, file, dataChange));
            staged.filesOf(slice).forEach(file -> commit.add(slice, file, dataChange));
            commit.stamp(slice, stamp);
          } else if (!Objects.equals(current.stamps().get(slice), stamp)) {
            throw conflict();
          }
          // Otherwise a rival has made the very same slice, and its files stay.
        });
    return commit;
  }

  private boolean untouchedSinceBase(String slice, LogState current) {
    return Objects.equals(current.stamps().get(slice), base.stamps().get(slice))
        && current.filesOf(slice).equals(base.filesOf(slice));
  }

  private StructType schemaOn(LogState current) {
    if (stamps.keySet().containsAll(current.files().keySet())) {
      return staged.schema();
    }
    return StoredSchema.merge(current.schema(), staged.schema()).orElseThrow(this::conflict);
  }

  private ConcurrentChange conflict() {
    return new ConcurrentChange("the table " + table.name());
  }
}
