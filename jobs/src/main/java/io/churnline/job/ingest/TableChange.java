package io.churnline.job.ingest;

import io.churnline.connector.spi.FileLayout;
import io.churnline.job.JobContext;
import io.churnline.job.ingest.TableRow.Digest;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Staging;
import io.churnline.pipeline.Fingerprints;
import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import io.churnline.support.spark.Ranks;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.spark.api.java.JavaRDD;

/** Turns the rows that were fetched, and those that stay, into slices and stamps of {@code raw}. */
final class TableChange {
  private final JobContext context;
  private final Change<Stamps.RawFile> change;
  private final StoredTable lake;
  private final TableUnits units;
  private final FileLayout layout;
  int written;
  int dropped;
  int restamped;

  TableChange(
      JobContext context, Change<Stamps.RawFile> change, StoredTable lake, FileLayout layout) {
    this.context = context;
    this.change = change;
    this.lake = lake;
    this.units = lake.units();
    this.layout = layout;
  }

  String id(String unit) {
    return SourceFile.id(unit, units.scoring());
  }

  boolean isStored(String unit, Digest digest) {
    return stamp(unit, digest).equals(lake.stamps().get(id(unit)));
  }

  /** Whether the table had none of its rows at the last read, so that they stay for good. */
  static boolean isArchived(Stamps.RawFile unit) {
    return unit.successors() != null;
  }

  /**
   * Writes only the units whose rows differ.
   *
   * @param fresh the units of the read that may differ
   * @param compared the slices that may differ, with what each holds now; null where it is not
   *     known
   * @param kept their rows that stay, which {@code staying} sums up
   * @param archivedThrough units that the read lacks are archived if they begin by this time
   */
  void apply(
      TableRows fetched,
      TableRows.Summary read,
      Set<String> fresh,
      Map<String, Digest> compared,
      JavaRDD<TableRow> kept,
      TableRows.Summary staying,
      Long archivedThrough) {
    Set<String> names = new TreeSet<>(fresh);
    names.addAll(staying.all.keySet());
    Map<String, Digest> due = new TreeMap<>();
    Set<String> gone = new TreeSet<>(compared.keySet());
    for (String unit : names) {
      String id = id(unit);
      gone.remove(id);
      Stamps.RawFile was = lake.stamps().get(id);
      Digest own = staying.all.getOrDefault(unit, Digest.NONE);
      Digest all = own.plus(read.all.getOrDefault(unit, Digest.NONE));
      Stamps.RawFile now =
          was != null && TableUnits.isOfFile(was) ? ofFile(was, all) : stamp(unit, all);
      boolean inTable = fresh.contains(unit);
      boolean archived =
          !inTable && ((was != null && isArchived(was)) || beginsBy(now, archivedThrough));
      List<String> successors = archived ? List.of() : null;
      if (was == null
          || !was.version().equals(now.version())
          || (inTable && !was.layout().equals(now.layout()))
          || !own.plus(read.remembered.getOrDefault(unit, Digest.NONE)).equals(compared.get(id))) {
        due.put(unit, all);
        change.put(id, now.goneBefore(successors));
      } else if (archived != isArchived(was)) {
        change.restamp(id, was.goneBefore(successors));
        restamped++;
      }
    }
    gone.forEach(this::drop);
    written = due.size();
    if (!due.isEmpty()) {
      write(staying.rows() == 0 ? fetched : fetched.with(kept), due);
    }
  }

  void drop(String slice) {
    change.drop(slice);
    dropped++;
  }

  private boolean beginsBy(Stamps.RawFile unit, Long time) {
    return time != null
        && (TableUnits.isOfFile(unit)
            || (unit.date() != null && TableComparison.startOf(unit.date(), units.zone()) <= time));
  }

  private void write(TableRows rows, Map<String, Digest> due) {
    Map<String, String> ids = new HashMap<>();
    due.keySet().forEach(unit -> ids.put(unit, id(unit)));
    Ranks.Size size = Ranks.Size.of(due.keySet(), unit -> due.get(unit).rows());
    context.console().progress("Storing " + Words.counted(size.rows(), "row"));
    Staging staging = change.stage(RawRow.COLUMNS);
    try {
      change.add(rows.write(ids, size, staging, context.configurationForTasks()).stream());
    } catch (Exception e) {
      // Scala throws SparkException without declaring it.
      change.discard();
      throw e;
    }
  }

  private Stamps.RawFile stamp(String unit, Digest digest) {
    // With its date, a run for an earlier day need not wait for the unit to be cleaned.
    LocalDate day = CleanSlices.day(unit).orElse(null);
    String reading = Fingerprints.reading(units.source());
    return new Stamps.RawFile(
        unit, units.scoring(), day, lake.version(), reading, layout, text(digest), null);
  }

  /** What is left of a file, in a source that has become a table. */
  private Stamps.RawFile ofFile(Stamps.RawFile file, Digest digest) {
    return new Stamps.RawFile(
        file.name(),
        file.scoring(),
        file.date(),
        file.version(),
        file.reading(),
        file.layout(),
        text(digest),
        null);
  }

  private String text(Digest digest) {
    return Fingerprint.of(lake.version(), digest.rows(), digest.sumA(), digest.sumB());
  }
}
