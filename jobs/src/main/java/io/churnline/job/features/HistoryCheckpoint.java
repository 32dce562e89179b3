package io.churnline.job.features;

import static org.apache.spark.sql.functions.lit;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Fingerprint;
import io.churnline.support.Partitions;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;

/**
 * Spares a daily run the reading of every past day. Once a week, all history is folded into one
 * slice: each customer's running totals, and the days that a window can still reach.
 *
 * <p>It is only a shortcut. Features are the same to the last bit with it or without it.
 */
final class HistoryCheckpoint {
  private static final int DAYS_APART = 7;

  private final JobContext context;
  private final Snapshot<Stamps.Built> table;
  private final DailyTables daily;
  private final CleanSnapshot clean;
  private final FeatureSweep sweep;
  private final String definition;
  // The days of the folds that still hold.
  private final NavigableSet<LocalDate> current;
  // The one that history was read from, or null.
  private LocalDate folded;

  HistoryCheckpoint(JobContext context, DailyTables daily, FeatureSweep sweep) {
    this.context = context;
    this.table = context.view().of(context.lake().carryover());
    this.daily = daily;
    this.clean = context.view().clean();
    this.sweep = sweep;
    this.definition = sweep.definition();
    this.current =
        table
            .dates()
            .filter(day -> stampOf(day).equals(table.stamps().get(day.toString())))
            .collect(Collectors.toCollection(TreeSet::new));
  }

  /** All that the sweep needs for these as-of dates. */
  History history(NavigableSet<LocalDate> dates) {
    LocalDate last = dates.last();
    // Forcing means trusting nothing that was computed before.
    folded = context.force() ? null : newestFoldFor(dates);
    LocalDate from = folded == null ? CleanSnapshot.ALWAYS : folded.plusDays(1);
    List<String> fold = folded == null ? List.of() : List.of(folded.toString());
    long rows = daily.rows(from, last) + fold.stream().mapToLong(table::rows).sum();
    long bytes = daily.bytes(from, last) + fold.stream().mapToLong(table::bytes).sum();
    int tasks = Partitions.forRows(context.spark(), rows, bytes);
    History days =
        History.ofDays(sweep.partials(), source -> daily.read(source, from, last), tasks);
    return folded == null || table.rows(folded.toString()) == 0
        ? days
        : days.and(new History(table.read(context.spark(), fold).drop(LakeColumns.SLICE), tasks));
  }

  /**
   * Folds history up to the last weekly day on or before this date, unless that or a later one is
   * done.
   *
   * @param history by customer, and through this date at least
   */
  void advanceTo(LocalDate date, JavaRDD<Row> history) {
    LocalDate day = date.minusDays(Math.floorMod(date.toEpochDay(), DAYS_APART));
    if (current.ceiling(day) != null
        || !clean.hasRowsBy(day.minusDays(DAYS_APART))
        || (folded != null && !serves(folded, List.of(day)))) {
      return;
    }
    context.console().progress("Keeping running totals");
    Change<Stamps.Built> change = table.change("FEATURES");
    change.write(
        sweep
            .folded(context.spark(), history, sweep.windowsOn(day, clean))
            .withColumn(LakeColumns.SLICE, lit(day.toString())),
        1);
    List<String> kept =
        current.stream().filter(fold -> isKept(fold, day)).map(LocalDate::toString).toList();
    table.stamps().keySet().stream().filter(slice -> !kept.contains(slice)).forEach(change::drop);
    change.put(day.toString(), stampOf(day));
    change.commit();
  }

  /**
   * Late data spoils every fold from its day on, and an older one then saves the rest. So each
   * stays for two weeks, every second for four, every fourth for eight, and so on.
   */
  static boolean isKept(LocalDate fold, LocalDate newest) {
    long week = fold.toEpochDay() / DAYS_APART;
    return newest.toEpochDay() / DAYS_APART - week <= 2 * Long.lowestOneBit(week);
  }

  private LocalDate newestFoldFor(NavigableSet<LocalDate> dates) {
    return current.headSet(dates.first(), true).descendingSet().stream()
        .filter(fold -> serves(fold, dates))
        .findFirst()
        .orElse(null);
  }

  private boolean serves(LocalDate fold, Collection<LocalDate> dates) {
    AsOfWindows kept = sweep.windowsOn(fold, clean);
    return dates.stream().allMatch(date -> sweep.windowsOn(date, clean).canResume(kept));
  }

  private Stamps.Built stampOf(LocalDate day) {
    return new Stamps.Built(Fingerprint.of(definition, clean.featuresFrom(day)));
  }
}
