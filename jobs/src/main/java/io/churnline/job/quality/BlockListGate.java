package io.churnline.job.quality;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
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
import java.util.Map;

/** A list that protects people fails closed: while it may lack someone, no date is published. */
final class BlockListGate {
  static final String NAME = "block_list";
  // One or two may well have opted in again.
  private static final long FEWEST_LOST = 3;

  private BlockListGate() {}

  static List<GateResult> on(
      LocalDate date,
      String id,
      Verdicts verdicts,
      Snapshot<Stamps.RawFile> raw,
      Snapshot<Stamps.Cleaned> clean) {
    List<GateResult> results = new ArrayList<>();
    Verdicts.Subject list = new Verdicts.Subject("the list", null, null);
    long unread = 0;
    for (Stamps.Cleaned slice : clean.stamps().values()) {
      if (!slice.files().keySet().stream()
          .allMatch(file -> isAccepted(raw.stamps().get(file), verdicts))) {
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
    for (Map.Entry<String, Stamps.RawFile> file : raw.stamps().entrySet()) {
      FileLayout.Table table =
          file.getValue().layout() == null ? null : file.getValue().layout().table();
      if (raw.rows(file.getKey()) == 0
          && table != null
          && ((table.headerLine() > 1 && !file.getValue().cameWithRecords())
              || !hasId(file.getValue(), id))) {
        String measurement =
            "%s has lines, but no record is found in them. Give it a first line that names the column '%s', and one id on each line below"
                .formatted(file.getValue().name(), id);
        return verdicts.of(NAME, list, false, QualitySpec.Action.FAIL, measurement).stream()
            .toList();
      }
    }
    CleanSchema.shrunkIn(clean)
        .forEach(
            (part, loss) -> {
              boolean whole = part.equals(CleanSchema.WHOLE_SOURCE);
              long left = whole ? ExportSizes.of(clean, part) : raw.rows(part);
              boolean onlyErased =
                  raw.stamps().entrySet().stream()
                      .filter(each -> whole || each.getKey().equals(part))
                      .anyMatch(
                          each ->
                              raw.rows(each.getKey()) == 0 && each.getValue().cameWithRecords());
              if ((left > 0 || onlyErased) && loss.from() - left < FEWEST_LOST) {
                return;
              }
              Stamps.RawFile file = raw.stamps().get(part);
              String measurement =
                  Words.format(
                      "%s%s, where it had %,d. If the others have opted in again, list %s under quality.accept",
                      whole ? "" : (file == null ? "a file that is gone" : file.name()) + " has ",
                      Words.counted(left, "record"),
                      loss.from(),
                      loss.on());
              boolean accepted = loss.acceptedBy(date, verdicts.quality());
              verdicts
                  .of(NAME, list, false, accepted, QualitySpec.Action.FAIL, measurement)
                  .ifPresent(results::add);
            });
    return results;
  }

  private static boolean hasId(Stamps.RawFile file, String id) {
    return file.layout().columnKeys().contains(ColumnNames.key(id));
  }

  // A dated file that has expired can no longer be corrected.
  private static boolean isAccepted(Stamps.RawFile file, Verdicts verdicts) {
    return file != null && file.date() != null && verdicts.quality().accept().contains(file.date());
  }
}
