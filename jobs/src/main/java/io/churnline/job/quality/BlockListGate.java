package io.churnline.job.quality;

import io.churnline.connector.spi.RejectReason;
import io.churnline.job.ExportSizes;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;

/** A list that protects people fails closed: while it may lack someone, no date is published. */
final class BlockListGate {
  static final String NAME = "block_list";
  // One or two may well have opted in again.
  private static final long FEWEST_LOST = 3;

  private BlockListGate() {}

  static List<GateResult> on(
      LocalDate date,
      Verdicts verdicts,
      Snapshot<Stamps.RawFile> raw,
      Snapshot<Stamps.Cleaned> clean) {
    List<GateResult> results = new ArrayList<>();
    Verdicts.Subject list = new Verdicts.Subject("the list", null, null);
    long unread = 0;
    for (Stamps.Cleaned slice : clean.stamps().values()) {
      if (!slice.files().keySet().stream()
          .allMatch(id -> isAccepted(raw.stamps().get(id), verdicts))) {
        unread +=
            slice.rejected().getOrDefault(RejectReason.UNREADABLE.text, 0L)
                + slice.rejected().getOrDefault(RejectReason.NO_ID.text, 0L);
      }
    }
    if (unread > 0) {
      String measurement =
          "no id can be read in %s, so someone who opted out could be called. 'export --table rejects' shows which"
              .formatted(Words.counted(unread, "record"));
      verdicts.of(NAME, list, false, QualitySpec.Action.FAIL, measurement).ifPresent(results::add);
    }
    CleanSchema.Shrunk loss = CleanSchema.shrunkIn(clean).get(CleanSchema.WHOLE_SOURCE);
    long left = ExportSizes.of(clean, CleanSchema.WHOLE_SOURCE);
    if (loss != null && (left == 0 || loss.from() - left >= FEWEST_LOST)) {
      String measurement =
          Words.format(
              "%s, where it had %,d. If the others have opted in again, list %s under quality.accept",
              Words.counted(left, "record"), loss.from(), loss.on());
      boolean accepted = loss.acceptedBy(date, verdicts.quality());
      verdicts
          .of(NAME, list, false, accepted, QualitySpec.Action.FAIL, measurement)
          .ifPresent(results::add);
    }
    return results;
  }

  // A dated file that has expired can no longer be corrected.
  private static boolean isAccepted(Stamps.RawFile file, Verdicts verdicts) {
    return file != null && file.date() != null && verdicts.quality().accept().contains(file.date());
  }
}
