package io.churnline.run.upkeep;

import io.churnline.job.ConflictRetry;
import io.churnline.lake.Folder;
import io.churnline.lake.Lake;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.lake.table.Vacuum;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.spark.sql.SparkSession;

/** Joins small files and deletes those that no table holds. Changes no row. */
public record Maintenance(Lake lake, Console console, Supplier<SparkSession> spark) {
  private static final long LARGEST_JOINED_FILE = 128L << 20;
  private static final int RUNS_KEPT = 1000;
  private static final Pattern RUN = Pattern.compile("\\d{8}T\\d{9}Z-.*\\.json");

  /**
   * @param unusedSince files that were written or replaced after this stay, for running jobs and
   *     readers
   */
  public void run(Instant unusedSince) {
    int joined = 0;
    List<String> damaged = new ArrayList<>();
    Vacuum.Freed freed = Vacuum.Freed.NOTHING;
    for (Table<?> table : lake.tables()) {
      console.progress("Tidying " + table.name());
      try {
        joined += ConflictRetry.outlast(() -> compact(table));
        freed = freed.and(new Vacuum(table).unusedSince(unusedSince));
      } catch (DamagedLakeException e) {
        damaged.add(e.getMessage());
      }
    }
    lake.mendCheckpoints();
    freed.doubts().forEach(console::warn);
    for (Folder folder : List.of(lake.runs(), lake.results())) {
      List<String> runs = folder.names().stream().filter(RUN.asMatchPredicate()).toList();
      runs.subList(0, Math.max(0, runs.size() - RUNS_KEPT)).forEach(folder::delete);
    }
    String small = Words.counted(joined, "small file");
    String unused = Words.counted(freed.files(), "unused file");
    double megabytes = freed.bytes() / 1e6;
    console.say(Words.format("Compacted %s, and deleted %s (%.1f MB).", small, unused, megabytes));
    if (!damaged.isEmpty()) {
      throw new DamagedLakeException(String.join("\n", damaged));
    }
  }

  private int compact(Table<?> table) {
    Snapshot<?> snapshot = table.snapshot();
    List<String> scattered =
        snapshot.stamps().keySet().stream()
            .filter(slice -> isScattered(snapshot.fileSizes(slice)))
            .toList();
    if (scattered.isEmpty()) {
      return 0;
    }
    Change<?> change = snapshot.change("OPTIMIZE");
    change.movesRowsOnly();
    change.write(
        snapshot.read(spark.get(), scattered).repartition(Columns.named(table.sliceColumn())));
    scattered.forEach(change::rewrite);
    change.commit();
    return scattered.stream().mapToInt(slice -> snapshot.fileSizes(slice).size()).sum();
  }

  // The files of a larger slice were sized by the job that wrote them.
  private static boolean isScattered(List<Long> sizes) {
    return sizes.size() > 1 && sizes.stream().mapToLong(size -> size).sum() <= LARGEST_JOINED_FILE;
  }
}
