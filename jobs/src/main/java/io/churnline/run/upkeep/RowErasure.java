package io.churnline.run.upkeep;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.substring_index;

import io.churnline.job.ExportSizes;
import io.churnline.job.LakeView;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.monitor.PicksPass;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.model.Model;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Counts;
import io.churnline.support.spark.Ranks;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Rewrites a table's slices without the rows of forgotten customers, and mends what counts them.
 *
 * @param damage is told of another table that cannot be read
 */
record RowErasure(
    Pipeline pipeline, Lake lake, Supplier<SparkSession> spark, Consumer<String> damage) {
  // Of everyone who has a mark, so that what an interrupted erasure left is never copied.
  long purge(Table<?> table) {
    String source = Lake.sourceOf(table);
    if (table.equals(lake.raw(source))) {
      return purgeRaw(source);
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
      return purgeById(
          table, rows -> Ranks.within(Columns.AS_OF_DATE, rows, Model.RANK, size, col(Model.RANK)));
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
          try {
            PicksPass.sumsOfErased(pipeline, lake, spark.get(), ledger, dates)
                .forEach(
                    (date, sums) ->
                        change.put(
                            date.toString(),
                            ledger.table().stamps().get(date.toString()).withErased(sums)));
          } catch (DamagedLakeException e) {
            damage.accept(e.getMessage());
          }
        });
  }

  /** The sizes that the gates remember lose the erased records too. */
  void lowerSizes(String source, Snapshot<Stamps.Cleaned> before) {
    Snapshot<Stamps.Cleaned> clean = lake.clean(source).snapshot();
    CleanSchema note = clean.note(CleanSchema.class).orElse(null);
    if (note == null || (note.shrunk() == null && note.fileSizes() == null)) {
      return;
    }
    CleanSchema lowered =
        ExportSizes.withoutErased(note, lake.raw(source).snapshot(), before, clean);
    if (lowered.equals(note)) {
      return;
    }
    Change<Stamps.Cleaned> change = clean.change(ErasedIds.OPERATION);
    change.note(lowered);
    change.commit();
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
