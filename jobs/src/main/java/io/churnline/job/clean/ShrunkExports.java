package io.churnline.job.clean;

import io.churnline.job.ExportSizes;
import io.churnline.job.JobContext;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Compares each export that overwrites the one before with it, while both sizes are known.
 *
 * @param after the stamps that the table is about to have
 */
record ShrunkExports(
    JobContext context,
    Snapshot<Stamps.RawFile> raw,
    Snapshot<Stamps.Cleaned> before,
    Map<String, Stamps.Cleaned> after,
    Map<String, SliceStats> rebuilt) {

  /**
   * Null if none has collapsed.
   *
   * @param fileSizes null unless the source is a block list
   */
  Map<String, CleanSchema.Shrunk> of(String name, Map<String, Long> fileSizes) {
    boolean blocks = context.pipeline().role(name).has(Trait.MUST_LOSE_NO_ROW);
    // No setting of the volume gate loosens a block list.
    double least = (blocks ? QualitySpec.DEFAULT : context.pipeline().quality()).collapseOfExport();
    Map<String, CleanSchema.Shrunk> shrunk = new TreeMap<>();
    for (String export :
        blocks ? List.of(CleanSchema.WHOLE_SOURCE) : exports(context.pipeline().source(name))) {
      compare(export, least).ifPresent(loss -> shrunk.put(export, loss));
    }
    if (fileSizes != null) {
      compareFiles(fileSizes, least, shrunk);
    }
    return shrunk.isEmpty() ? null : shrunk;
  }

  // In a folder, one file may grow by as much as another has lost.
  private void compareFiles(
      Map<String, Long> now, double least, Map<String, CleanSchema.Shrunk> shrunk) {
    Map<String, Long> earlier = ExportSizes.ofFiles(raw, before);
    Map<String, CleanSchema.Shrunk> losses = new HashMap<>();
    earlier.forEach(
        (id, size) -> losses.put(id, new CleanSchema.Shrunk(size, context.dates().to())));
    CleanSchema.shrunkIn(before)
        .forEach(
            (id, known) -> {
              if (!id.equals(CleanSchema.WHOLE_SOURCE)
                  && !known.acceptedBy(context.dates().to(), context.pipeline().quality())) {
                losses.put(id, known);
              }
            });
    // A file that goes as a new one comes has been renamed, and the whole list is judged.
    boolean renamed = !earlier.keySet().containsAll(now.keySet());
    losses.forEach(
        (id, loss) -> {
          if ((now.containsKey(id) || !renamed) && now.getOrDefault(id, 0L) < least * loss.from()) {
            shrunk.put(id, loss);
          }
        });
  }

  private List<String> exports(SourceSpec source) {
    if (!source.dated()) {
      return List.of(
          CleanSlices.UNDATED, CleanSlices.ofTable(false, null), CleanSlices.ofTable(true, null));
    }
    List<String> known = List.copyOf(CleanSchema.shrunkIn(before).keySet());
    return Stream.concat(known.stream(), overwrittenDays(source).stream()).distinct().toList();
  }

  /** The days that have lost records since a log's one file was overwritten. */
  private Optional<String> overwrittenDays(SourceSpec source) {
    if (source.comparedAtIngest()
        || source.hasDatedUnits()
        || source.removedFiles() == SourceSpec.RemovedFiles.DROP
        || raw.stamps().values().stream().filter(file -> file.successors() == null).count() > 1) {
      return Optional.empty();
    }
    Map<String, String> now = files(after, CleanSchema.WHOLE_SOURCE);
    List<String> days =
        before.stamps().entrySet().stream()
            .filter(slice -> CleanSlices.day(slice.getKey()).isPresent())
            .filter(slice -> !now.entrySet().containsAll(slice.getValue().files().entrySet()))
            .map(Map.Entry::getKey)
            .filter(day -> !after.containsKey(day) || size(day) < ExportSizes.of(before, day))
            .toList();
    // A single day that was corrected is for the gate on days.
    return days.size() < 2
        ? Optional.empty()
        : Optional.of(ExportSizes.days(days.get(0), days.get(days.size() - 1)));
  }

  private Optional<CleanSchema.Shrunk> compare(String export, double least) {
    QualitySpec quality = context.pipeline().quality();
    LocalDate today = context.dates().to();
    CleanSchema.Shrunk known = CleanSchema.shrunkIn(before).get(export);
    if (known != null && known.acceptedBy(today, quality)) {
      known = null;
    }
    // The same files under other rules are no new delivery.
    if (known == null && files(before.stamps(), export).equals(files(after, export))) {
      return Optional.empty();
    }
    CleanSchema.Shrunk loss =
        known != null ? known : new CleanSchema.Shrunk(ExportSizes.of(before, export), today);
    long records = slices(after, export).mapToLong(this::size).sum();
    return Optional.of(loss).filter(each -> records < least * each.from());
  }

  private long size(String slice) {
    SliceStats tally = rebuilt.get(slice);
    return tally == null
        ? ExportSizes.of(before, slice)
        : ExportSizes.of(tally.kept, tally.rejected);
  }

  private static Map<String, String> files(Map<String, Stamps.Cleaned> stamps, String export) {
    Map<String, String> files = new HashMap<>();
    slices(stamps, export).forEach(slice -> files.putAll(stamps.get(slice).files()));
    return files;
  }

  private static Stream<String> slices(Map<String, Stamps.Cleaned> stamps, String export) {
    return stamps.keySet().stream().filter(slice -> ExportSizes.includes(export, slice));
  }
}
