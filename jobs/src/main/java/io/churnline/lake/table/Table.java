package io.churnline.lake.table;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;

/**
 * A Delta table that is written in whole slices: a day, an as-of date or an input file. Each slice
 * is committed together with a stamp of type {@code S}, which says what it was made from.
 */
public final class Table<S> {
  private final String name;
  private final Path root;
  private final String sliceColumn;
  private final List<String> rowOrder;
  private final Class<S> stampType;
  private final TableHome lake;
  private final DeltaLog log;
  private Snapshot<S> latest;

  /**
   * @param rowOrder the columns that each file of a slice is sorted by, if its order matters
   */
  public Table(
      TableHome lake, String name, String sliceColumn, Class<S> stampType, List<String> rowOrder) {
    this.lake = lake;
    this.name = name;
    this.root = lake.path(name);
    this.sliceColumn = sliceColumn;
    this.rowOrder = rowOrder;
    this.stampType = stampType;
    this.log = new DeltaLog(root, sliceColumn, lake.configuration(), lake.watch());
  }

  /**
   * The table as it is now. A job takes its output's snapshot before its inputs': any rival commit
   * is then either built on older inputs, or caught as a conflict.
   */
  public synchronized Snapshot<S> snapshot() {
    LogState state = log.latest();
    if (latest == null || latest.version() != state.version()) {
      latest = new Snapshot<>(this, state);
    }
    return latest;
  }

  /**
   * Good for its stamps only: the log is kept, but not the files that it names. Empty if another
   * tool has cleaned up the log, and for a version below 0.
   */
  public Optional<Snapshot<S>> stampsAt(long version) {
    return version < 0
        ? Optional.empty()
        : log.at(version).map(state -> new Snapshot<>(this, state));
  }

  /** Begins this table's log with these slices of another, whose files the caller copies. */
  public void beginWith(Snapshot<S> other, Collection<String> slices) {
    LogState state = other.state();
    Commit commit = new Commit("REBUILD", sliceColumn, LogState.ABSENT);
    commit.schema(state.schema());
    if (state.note() != null) {
      commit.note(state.note());
    }
    for (String slice : slices) {
      state.filesOf(slice).forEach(file -> commit.add(slice, file));
      commit.stamp(slice, state.stamps().get(slice));
    }
    if (!log.append(commit)) {
      throw new ConcurrentChangeException("the table " + name);
    }
  }

  /** Writes a checkpoint again that a snapshot has found half written. A commit does so too. */
  public void mendCheckpoint() {
    log.mendCheckpoint();
  }

  public String name() {
    return name;
  }

  Path root() {
    return root;
  }

  public String sliceColumn() {
    return sliceColumn;
  }

  List<String> rowOrder() {
    return rowOrder;
  }

  Class<S> stampType() {
    return stampType;
  }

  TableHome lake() {
    return lake;
  }

  DeltaLog log() {
    return log;
  }
}
