package io.churnline.job.ingest;

import io.churnline.connector.spi.RejectReason;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SourceSpec;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * How a source's files differ from what {@code raw} holds.
 *
 * @param toRead files that are new, changed or forced
 * @param toDrop by id, ingested files that the source no longer has, and whose records go too
 * @param toRestamp by id, the new stamps of those whose records stay for now
 * @param keptThoughGone how many others it no longer has
 */
record IngestPlan(
    List<SourceFile> toRead,
    Map<String, Stamps.RawFile> toDrop,
    Map<String, Stamps.RawFile> toRestamp,
    int keptThoughGone) {

  static IngestPlan of(JobContext context, String name, Snapshot<Stamps.RawFile> raw) {
    SourceRole role = context.pipeline().role(name);
    SourceSpec source = role.spec();
    List<SourceFile> listed = SourceFile.listAll(source, context.lake().configuration());
    if ((!source.keepsRemovedFiles() || raw.stamps().isEmpty())
        && role.whenUndelivered().isEmpty()) {
      requireFiles(listed, false, "sources." + name + ".path", source.path());
      requireFiles(listed, true, "sources." + name + ".score", source.score());
    }
    String reading = Fingerprints.reading(source);
    List<SourceFile> toRead = new ArrayList<>();
    List<SourceFile> present = new ArrayList<>();
    Set<String> gone = new TreeSet<>(raw.stamps().keySet());
    // The first billing export holds the history before it too.
    LocalDate lastDue =
        listed.stream()
            .map(file -> file.file().date())
            .filter(date -> date != null && role.has(Trait.SPANS_DAYS))
            .min(Comparator.naturalOrder())
            .filter(context.dates().to()::isBefore)
            .orElse(context.dates().to());
    for (SourceFile file : listed) {
      gone.remove(file.id());
      LocalDate date = file.file().date();
      Stamps.RawFile ingested = raw.stamps().get(file.id());
      boolean due = date == null || !date.isAfter(lastDue) || role.has(Trait.READ_AHEAD);
      boolean forced = context.force() && (date == null || context.dates().contains(date));
      boolean current =
          ingested != null
              && ingested.successors() == null
              && ingested.version().equals(file.file().version())
              && ingested.reading().equals(reading);
      if (due || ingested != null) {
        present.add(file);
      }
      if (due && (forced || !current)) {
        toRead.add(file);
      }
    }
    // A data file that has left a Delta table has not expired: its rows were deleted or moved.
    Map<String, SourceFile> wholes = new HashMap<>();
    listed.forEach(file -> wholes.put(file.wholeId(), file));
    Set<String> outdated = new HashSet<>();
    for (String id : List.copyOf(gone)) {
      Stamps.RawFile was = raw.stamps().get(id);
      SourceFile table = wholes.get(new SourceFile(was.input(), was.scoring()).wholeId());
      if (table != null) {
        gone.remove(id);
        if (table.file().date() == null || !table.file().date().isAfter(lastDue)) {
          outdated.add(id);
        }
      }
    }
    Map<String, Stamps.RawFile> toDrop = new TreeMap<>(raw.stamps());
    // An explicit 'keep' means every file.
    GoneFiles fates =
        source.removedFiles() == null && source.keepsRemovedFiles()
            ? GoneFiles.of(raw.stamps(), gone, present)
            : GoneFiles.NONE;
    Set<String> dropped = source.keepsRemovedFiles() ? useless(gone, context, name) : gone;
    outdated.addAll(fates.replaced());
    toDrop.keySet().removeIf(id -> !dropped.contains(id) && !outdated.contains(id));
    Map<String, Stamps.RawFile> toRestamp = new TreeMap<>(fates.restamped());
    toRestamp.keySet().removeAll(toDrop.keySet());
    return new IngestPlan(
        toRead,
        toDrop,
        toRestamp,
        (int) gone.stream().filter(id -> !toDrop.containsKey(id)).count());
  }

  /** The day in the name of each file that changes; the start of time for a name with none. */
  List<LocalDate> namedDays() {
    return Stream.concat(
            toRead.stream().map(file -> file.file().namedDay()),
            toDrop.values().stream().map(Stamps.RawFile::namedDay))
        .map(day -> Objects.requireNonNullElse(day, CleanSnapshot.ALWAYS))
        .toList();
  }

  // Deleting a file of which nothing could be used must be enough to get past its failed gate.
  private static Set<String> useless(Set<String> gone, JobContext context, String name) {
    if (gone.isEmpty()) {
      return gone;
    }
    Snapshot<Stamps.Cleaned> clean = context.lake().clean(name).snapshot();
    Set<String> useless = new TreeSet<>();
    Set<String> useful = new TreeSet<>();
    for (String slice : clean.stamps().keySet()) {
      Stamps.Cleaned stamp = clean.stamps().get(slice);
      boolean onlyFaults =
          clean.rows(slice) == 0
              && !stamp.rejected().containsKey(RejectReason.FILTERED.text)
              && !stamp.rejected().containsKey(RejectReason.DUPLICATE.text);
      (onlyFaults ? useless : useful).addAll(stamp.files().keySet());
    }
    useless.retainAll(gone);
    useless.removeAll(useful);
    return useless;
  }

  private static void requireFiles(
      List<SourceFile> listed, boolean scoring, String key, String path) {
    if (path != null && listed.stream().noneMatch(file -> file.scoring() == scoring)) {
      throw new SettingException(key, "there is no file at " + path);
    }
  }
}
