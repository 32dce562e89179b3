package io.churnline.job;

import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Finds the columns whose values have stopped fitting their type, or have stopped coming. */
final class UnreadableColumns {
  // Above the usual share of misfits, as in a column of prices where some are "on request".
  private static final double JUMP = 0.3;
  private static final long FEWEST = 10;
  private static final long FEWEST_IF_ALL = 3;
  // A first export shows no habit, so it may have this share.
  private static final double UNPROVEN = 0.5;

  // A column is blank with under this share of the values that a sparse earlier slice leads to
  // expect.
  private static final double BLANK = 0.1;
  private static final long FEWEST_EXPECTED = 20;
  private static final int RECENT_SLICES = 90;
  private static final int FEWEST_DAYS = 3;

  private UnreadableColumns() {}

  static List<String> blankIn(String slice, Snapshot<Stamps.Cleaned> clean) {
    Map<String, Long> filled = clean.stamps().get(slice).fits();
    List<String> earlier =
        clean.stamps().headMap(slice, false).descendingKeySet().stream()
            .filter(each -> clean.rows(each) > 0 && clean.stamps().get(each).fits() != null)
            .limit(RECENT_SLICES)
            .toList();
    if (filled == null || earlier.size() < (CleanSlices.day(slice).isPresent() ? FEWEST_DAYS : 1)) {
      return List.of();
    }
    return earlier.stream()
        .flatMap(each -> clean.stamps().get(each).fits().keySet().stream())
        .distinct()
        .filter(
            column -> {
              double expected = sparseShare(column, earlier, clean) * clean.rows(slice);
              return expected >= FEWEST_EXPECTED
                  && filled.getOrDefault(column, 0L) < BLANK * expected;
            })
        .toList();
  }

  // The 10th percentile, so that a column that is blank at weekends may be.
  private static double sparseShare(
      String column, List<String> slices, Snapshot<Stamps.Cleaned> clean) {
    return slices.stream()
        .mapToDouble(
            each ->
                (double) clean.stamps().get(each).fits().getOrDefault(column, 0L)
                    / clean.rows(each))
        .sorted()
        .toArray()[slices.size() / 10];
  }

  static List<String> in(String slice, Snapshot<Stamps.Cleaned> clean) {
    Stamps.Cleaned stamp = clean.stamps().get(slice);
    List<String> unreadable = new ArrayList<>();
    for (String column : stamp.misfits().keySet()) {
      double share = share(stamp, column);
      if (stamp.misfits().get(column) >= (share == 1 ? FEWEST_IF_ALL : FEWEST)
          && share > usual(column, slice, clean) + JUMP) {
        unreadable.add(column);
      }
    }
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
        : (double) misfits / (misfits + stamp.fits().getOrDefault(column, 0L));
  }
}
