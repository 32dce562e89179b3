package io.churnline.job;

import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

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

  /**
   * The note of a clean table, with the sizes that it would hold if the erased had never been
   * there.
   *
   * @param before the table with their rows
   */
  public static CleanSchema withoutErased(
      CleanSchema note,
      Snapshot<Stamps.RawFile> raw,
      Snapshot<Stamps.Cleaned> before,
      Snapshot<Stamps.Cleaned> clean) {
    Map<String, Long> sizes = note.fileSizes() == null ? null : ofFiles(raw, clean);
    Map<String, CleanSchema.Shrunk> shrunk =
        note.shrunk() == null ? null : new TreeMap<>(note.shrunk());
    if (shrunk != null) {
      shrunk.replaceAll(
          (export, loss) -> {
            long erased =
                sizes != null && sizes.containsKey(export)
                    ? note.fileSizes().get(export) - sizes.get(export)
                    : of(before, export) - of(clean, export);
            return new CleanSchema.Shrunk(loss.from() - Math.max(0, erased), loss.on());
          });
    }
    return new CleanSchema(note.rules(), note.schema(), shrunk, sizes);
  }

  /** By id, the records of a block list's files as they were last cleaned, less the erased. */
  public static Map<String, Long> ofFiles(
      Snapshot<Stamps.RawFile> raw, Snapshot<Stamps.Cleaned> clean) {
    Map<String, Long> sizes =
        new TreeMap<>(clean.note(CleanSchema.class).map(CleanSchema::fileSizes).orElse(Map.of()));
    // Only an erasure takes records from a file that has not changed.
    for (Stamps.Cleaned slice : clean.stamps().values()) {
      for (String id : slice.files().keySet()) {
        Stamps.RawFile file = raw.stamps().get(id);
        if (file != null && file.digest().equals(slice.files().get(id))) {
          sizes.replace(id, raw.rows(id));
        }
      }
    }
    return sizes;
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
