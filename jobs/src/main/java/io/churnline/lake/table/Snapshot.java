package io.churnline.lake.table;

import io.churnline.support.Json;
import io.churnline.support.spark.Codegen;
import java.time.LocalDate;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A table at one version. Later commits do not change it. */
public final class Snapshot<S> {
  private final Table<S> table;
  private final LogState state;
  private final NavigableMap<String, S> stamps = new TreeMap<>();

  Snapshot(Table<S> table, LogState state) {
    this.table = table;
    this.state = state;
    state.stamps().forEach((slice, json) -> stamps.put(slice, Json.read(json, table.stampType())));
  }

  /** Every finished slice, in order. A finished slice may have no rows. */
  public NavigableMap<String, S> stamps() {
    return Collections.unmodifiableNavigableMap(stamps);
  }

  /** In order, for a table whose slices are all dates. */
  public Stream<LocalDate> dates() {
    return stamps.keySet().stream().map(LocalDate::parse);
  }

  public boolean exists() {
    return state.version() >= 0;
  }

  /** The Delta version; -1 if the table does not exist. */
  public long version() {
    return state.version();
  }

  /** This snapshot, provided that no rival has made one of these slices from other inputs. */
  public Snapshot<S> requiring(Map<String, S> expected) {
    if (!stamps.entrySet().containsAll(expected.entrySet())) {
      throw new ConcurrentChangeException("the table " + table.name());
    }
    return this;
  }

  public <N> Optional<N> note(Class<N> type) {
    return Optional.ofNullable(state.note()).map(json -> Json.read(json, type));
  }

  public long rows(String slice) {
    return state.filesOf(slice).stream().mapToLong(DataFile::rows).sum();
  }

  public long rows() {
    return stamps.keySet().stream().mapToLong(this::rows).sum();
  }

  public long bytes(String slice) {
    return state.filesOf(slice).stream().mapToLong(DataFile::size).sum();
  }

  /** The size in bytes of each of the slice's files. */
  public List<Long> fileSizes(String slice) {
    return state.filesOf(slice).stream().map(DataFile::size).toList();
  }

  public Dataset<Row> read(SparkSession spark) {
    return read(spark, stamps.keySet());
  }

  /**
   * The rows of these slices, under the column names that they were written with. If they are many,
   * the job's queries are compiled from here on: see {@link Codegen}.
   */
  public Dataset<Row> read(SparkSession spark, Collection<String> slices) {
    List<List<StoredFile>> files =
        slices.stream()
            .map(slice -> state.filesOf(slice).stream().map(this::stored).toList())
            .toList();
    Codegen.suit(spark, slices.stream().mapToLong(this::rows).sum(), state.schema());
    return spark.baseRelationToDataFrame(new SliceScan(spark, table.lake(), state.schema(), files));
  }

  public Dataset<Row> readOn(SparkSession spark, LocalDate date) {
    return readOn(spark, List.of(date));
  }

  public Dataset<Row> readOn(SparkSession spark, Collection<LocalDate> dates) {
    return read(spark, dates.stream().map(LocalDate::toString).toList());
  }

  /** Whether {@link #read} gives all of the slice to one task, one row after the other. */
  public boolean isReadWhole(String slice) {
    return bytes(slice) <= SliceScan.UNDIVIDED_BYTES;
  }

  /** Starts a change that is based on what this snapshot shows. */
  public Change<S> change(String operation) {
    return new Change<>(table, state, operation);
  }

  /** Stamps can be read whatever another tool has done to the table's protocol, but rows cannot. */
  public void requireReadable() {
    state.protocol().requireReadable(table.root());
  }

  public StoredFile stored(DataFile file) {
    requireReadable();
    return new StoredFile(new Path(table.root(), file.path()).toString(), file.size());
  }

  public LogState state() {
    return state;
  }
}
