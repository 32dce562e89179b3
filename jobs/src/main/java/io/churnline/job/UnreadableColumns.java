package io.churnline.job;

import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import java.util.ArrayList;
import java.util.List;

/** Finds the columns whose values have stopped fitting their type. */
final class UnreadableColumns {
  // Above the usual share of misfits, as in a column of prices where some are "on request".
  private static final double JUMP = 0.3;
  private static final long FEWEST = 10;
  private static final long FEWEST_IF_ALL = 3;
  // A first export shows no habit, so it may have this share.
  private static final double UNPROVEN = 0.5;

  private UnreadableColumns() {}

  static List<String> in(String slice, Snapshot<Stamps.Cleaned> clean) {
    Stamps.Cleaned stamp = clean.stamps().get(slice);
    List<String> unreadable = new ArrayList<>();
    stamp
        .misfits()
        .forEach(
            (column, misfits) -> {
              double share = share(stamp, column);
              if (misfits >= (share == 1 ? FEWEST_IF_ALL : FEWEST)
                  && share > usual(column, slice, clean) + JUMP) {
                unreadable.add(column);
              }
            });
    return unreadable;
  }

  // Slices sort by day, and the labelled rows come before those to score.
  private static double usual(String column, String slice, Snapshot<Stamps.Cleaned> clean) {
    double[] earlier =
        clean.stamps().headMap(slice, false).entrySet().stream()
            .filter(each -> clean.rows(each.getKey()) > 0)
            .mapToDouble(each -> share(each.getValue(), column))
            .sorted()
            .toArray();
    return earlier.length == 0 ? UNPROVEN : Math.min(UNPROVEN, earlier[(earlier.length - 1) / 2]);
  }

  private static double share(Stamps.Cleaned stamp, String column) {
    long misfits = stamp.misfits().getOrDefault(column, 0L);
    return misfits == 0 || stamp.fits() == null
        ? 0
        : (double) misfits / (misfits + stamp.fits().get(column));
  }
}
