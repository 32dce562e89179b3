package io.churnline.job.ingest;

import io.churnline.job.ingest.TableCheckpoint.Kept;
import io.churnline.job.ingest.TableRow.Digest;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Partitions;
import java.time.LocalDate;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;

/**
 * What {@code raw} holds of one table.
 *
 * @param stamps those of its slices, by id
 * @param version of the slices that were written under today's settings
 */
record StoredTable(
    Snapshot<Stamps.RawFile> raw,
    Map<String, Stamps.RawFile> stamps,
    TableUnits units,
    String version) {

  static StoredTable of(Snapshot<Stamps.RawFile> raw, TableUnits units) {
    Map<String, Stamps.RawFile> stamps = new TreeMap<>(raw.stamps());
    stamps.values().removeIf(unit -> unit.scoring() != units.scoring());
    return new StoredTable(raw, stamps, units, units.version());
  }

  long rows(Collection<String> slices) {
    return slices.stream().mapToLong(raw::rows).sum();
  }

  /** Those of these slices that hold an earlier version of a row of the read's units. */
  Set<String> holdingKeysOf(TableRows fetched, Set<String> fresh, Collection<String> slices) {
    List<String> searched =
        slices.stream().filter(id -> stamps.get(id).version().equals(version)).toList();
    return !units.storesKeys() || searched.isEmpty() || fresh.isEmpty()
        ? Set.of()
        : fetched.slicesWithKeysOf(fresh, raw.read(fetched.rows().sparkSession(), searched));
  }

  /**
   * @param count how many rows were fetched
   * @param reloading whether archived rows may yet come back
   */
  RowPairs pairedWith(
      JavaRDD<TableRow> fetched,
      long count,
      Set<String> slices,
      Kept kept,
      boolean reloading,
      SparkSession spark) {
    JavaRDD<TableRow> both = fetched;
    if (!slices.isEmpty()) {
      Map<String, Stamps.RawFile> some = new HashMap<>(stamps);
      some.keySet().retainAll(slices);
      both = both.union(TableRows.stored(raw.read(spark, slices), some, units));
    }
    Set<String> gone = new HashSet<>(slices);
    gone.removeIf(id -> reloading || !TableChange.isArchived(stamps.get(id)));
    long bytes = slices.stream().mapToLong(raw::bytes).sum();
    return RowPairs.byKey(
        both, kept.reusedThrough(), gone, Partitions.forRows(spark, rows(slices) + count, bytes));
  }

  /** Of each of these slices, as the pairs show it. */
  static Map<String, Digest> digests(Set<String> slices, RowPairs pairs) {
    Map<String, Digest> digests = new HashMap<>();
    slices.forEach(id -> digests.put(id, Digest.NONE));
    digests.putAll(pairs.storedDigests());
    return digests;
  }

  /** Under another time zone, a stored row may lie up to a day later than it did. */
  Kept underTodaysSettings(Kept kept) {
    if (!units.source().dated()) {
      return new Kept(null, null, kept.heldOn());
    }
    boolean shifts =
        stamps.values().stream()
            .anyMatch(unit -> !TableUnits.isOfFile(unit) && !unit.version().equals(version));
    return !shifts || kept.through() == null
        ? kept
        : new Kept(kept.through() + TimeUnit.DAYS.toMicros(1), kept.reusedThrough(), kept.heldOn());
  }

  /** A time that no row of these archived slices is later than. */
  long endOf(Set<String> archived, Kept kept) {
    long bound = Objects.requireNonNullElse(kept.through(), Long.MIN_VALUE);
    long newest = Long.MIN_VALUE;
    for (String id : archived) {
      LocalDate day = stamps.get(id).date();
      long end = day == null ? bound : TableComparison.startOf(day.plusDays(1), units.zone()) - 1;
      newest = Math.max(newest, Math.min(end, bound));
    }
    return newest;
  }
}
