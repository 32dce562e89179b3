package io.churnline.lake;

import io.churnline.lake.table.DamagedLakeException;
import io.churnline.lake.table.DeltaLog;
import io.churnline.lake.table.Staging;
import io.churnline.lake.table.Table;
import java.util.List;
import org.apache.hadoop.fs.Path;

/**
 * A new {@code raw} in the place of one whose log was lost would drop the records of every file
 * that has expired, and a new ledger would pick the same customers again.
 */
final class LostLogs {
  private LostLogs() {}

  /**
   * @param staging the files of the table's first commit, or null
   */
  static void requireNone(Lake lake, Table<?> table, Staging staging) {
    String source = Lake.sourceOf(table);
    boolean ledger =
        table.equals(lake.contacts())
            && lake.scores().snapshot().stamps().values().stream()
                .anyMatch(stamp -> stamp.picked() != null);
    if (!ledger && (!table.equals(lake.raw(source)) || !lake.clean(source).snapshot().exists())) {
      return;
    }
    String own = staging == null ? "" : new Path(staging.folder()).getName();
    List<String> folders = new Folder(lake, table.name()).names();
    if (folders.stream()
            .anyMatch(name -> Staging.erasuresKnownTo(name).isPresent() && !name.equals(own))
        && !table.snapshot().exists()) {
      String start = ledger ? "the campaign anew" : "from the files that the source still has";
      throw new DamagedLakeException(
          "%s/%s has data files, but its log is gone. Restore %s from a backup, or delete the folder to start %s."
              .formatted(lake, table.name(), DeltaLog.FOLDER, start));
    }
  }
}
