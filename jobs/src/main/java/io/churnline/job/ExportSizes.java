package io.churnline.job;

import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import java.util.Map;

/** How many usable records an export was delivered with, whatever the pipeline then left out. */
public final class ExportSizes {
  private ExportSizes() {}

  /**
   * @param slice or {@link CleanSchema#WHOLE_SOURCE}
   */
  public static long of(Snapshot<Stamps.Cleaned> clean, String slice) {
    if (slice.equals(CleanSchema.WHOLE_SOURCE)) {
      return clean.stamps().keySet().stream().mapToLong(each -> of(clean, each)).sum();
    }
    Stamps.Cleaned stamp = clean.stamps().get(slice);
    return stamp == null ? 0 : of(clean.rows(slice), stamp.rejected());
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
