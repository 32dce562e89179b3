package io.churnline.job;

import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** How many usable records an export was delivered with, whatever the pipeline then left out. */
public final class ExportSizes {
  private static final String TO = " to ";

  private ExportSizes() {}

  /** Names the slices of a log from one day to another. */
  public static String days(String first, String last) {
    return first + TO + last;
  }

  /**
   * @param export a slice, some {@link #days}, or {@link CleanSchema#WHOLE_SOURCE}
   */
  public static boolean includes(String export, String slice) {
    String[] days = export.split(TO, -1);
    return export.equals(CleanSchema.WHOLE_SOURCE)
        || (slice.compareTo(days[0]) >= 0 && slice.compareTo(days[days.length - 1]) <= 0);
  }

  public static long of(Snapshot<Stamps.Cleaned> clean, String export) {
    Collection<String> slices =
        export.contains(TO) || export.equals(CleanSchema.WHOLE_SOURCE)
            ? clean.stamps().keySet()
            : List.of(export);
    return slices.stream()
        .filter(slice -> clean.stamps().containsKey(slice) && includes(export, slice))
        .mapToLong(slice -> of(clean.rows(slice), clean.stamps().get(slice).rejected()))
        .sum();
  }

  public static long of(long kept, Map<String, Long> rejected) {
    // Those without a time fail a gate of their own, and on a block list they count.
    return kept
        + rejected.getOrDefault(RejectReason.NO_TIME.text, 0L)
        + rejected.getOrDefault(RejectReason.BAD_TIME.text, 0L)
        + rejected.getOrDefault(RejectReason.FILTERED.text, 0L)
        + rejected.getOrDefault(RejectReason.FAILED_CHECK.text, 0L);
  }
}
