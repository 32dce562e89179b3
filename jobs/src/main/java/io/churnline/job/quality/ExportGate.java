package io.churnline.job.quality;

import io.churnline.job.ExportSizes;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds the size of a billing export, or of a table of customers, against the one before it. */
final class ExportGate {
  // A few customers may well go at once.
  private static final long FEWEST_LOST = 20;
  // Whole exports differ by less than this from one to the next. Lists of changes do not.
  private static final double STEADY = 0.8;
  private static final int EXPORTS_FOR_STEADY = 7;

  private final Pipeline pipeline;
  private final SourceRole role;
  private final Verdicts verdicts;
  private final Snapshot<Stamps.Cleaned> clean;
  private final Map<String, CleanSchema.Shrunk> shrunk;
  // Of dated exports. Under true are those of the rows to score.
  private final Map<Boolean, NavigableMap<LocalDate, Long>> sizes = new TreeMap<>();

  ExportGate(
      Pipeline pipeline,
      Verdicts verdicts,
      Snapshot<Stamps.RawFile> raw,
      Snapshot<Stamps.Cleaned> clean) {
    this.pipeline = pipeline;
    this.role = pipeline.role(verdicts.source());
    this.verdicts = verdicts;
    this.clean = clean;
    this.shrunk = CleanSchema.shrunkIn(clean);
    // From raw, since an export that is a header alone has no slice.
    for (String id : raw.stamps().keySet()) {
      Stamps.RawFile file = raw.stamps().get(id);
      if (file.date() == null || !role.has(Trait.EXPORTED_WHOLE)) {
        continue;
      }
      String slice =
          role.has(Trait.SNAPSHOTS)
              ? CleanSlices.ofTable(file.scoring(), file.date())
              : file.date().toString();
      if (raw.rows(id) == 0 || clean.stamps().containsKey(slice)) {
        sizes
            .computeIfAbsent(file.scoring(), scoring -> new TreeMap<>())
            .put(file.date(), ExportSizes.of(clean, slice));
      }
    }
  }

  /** Of the exports that a run for this date reads. */
  List<GateResult> on(LocalDate date) {
    List<GateResult> results = new ArrayList<>();
    if (role.has(Trait.SHAPES_LISTS)) {
      shrunk.forEach((export, loss) -> undated(export, loss, date).ifPresent(results::add));
      sizes.forEach(
          (scoring, all) -> dated(scoring, all.headMap(date, true), date).ifPresent(results::add));
    }
    return results;
  }

  private Optional<GateResult> undated(String export, CleanSchema.Shrunk loss, LocalDate date) {
    long records = ExportSizes.of(clean, export);
    boolean scoring = export.equals(CleanSlices.ofTable(true, null));
    if (!isCollapse(records, loss.from()) || isBatch(scoring)) {
      return Optional.empty();
    }
    return verdicts.of(
        VolumeGate.NAME,
        new Verdicts.Subject(scoring ? "the rows to score" : "the export", null, null),
        false,
        loss.acceptedBy(date, pipeline.quality()),
        pipeline.quality().onCollapse(),
        measurement(records, loss.from())
            + ". If that is right, list "
            + loss.on()
            + " under quality.accept");
  }

  private Optional<GateResult> dated(
      boolean scoring, NavigableMap<LocalDate, Long> exports, LocalDate date) {
    List<Long> sound = new ArrayList<>();
    boolean collapsed = false;
    for (Map.Entry<LocalDate, Long> export : exports.entrySet()) {
      long records = export.getValue();
      collapsed =
          !sound.isEmpty()
              && isCollapse(records, sound.get(sound.size() - 1))
              && !isBatch(scoring)
              && (role.has(Trait.SNAPSHOTS) || areWhole(sound, export.getKey(), exports));
      boolean accepted = pipeline.quality().accept().contains(export.getKey());
      if (!collapsed || (accepted && export.getKey().isBefore(exports.lastKey()))) {
        sound.add(records);
      }
    }
    if (!collapsed) {
      return Optional.empty();
    }
    LocalDate day = exports.lastKey();
    return verdicts.of(
        VolumeGate.NAME,
        new Verdicts.Subject(day.toString(), day, date),
        false,
        pipeline.quality().onCollapse(),
        measurement(exports.get(day), sound.get(sound.size() - 1)));
  }

  /** A dated export of periods or attributes may hold only the rows that changed. */
  private boolean areWhole(List<Long> sound, LocalDate day, NavigableMap<LocalDate, Long> exports) {
    List<Long> recent = sound.subList(Math.max(0, sound.size() - EXPORTS_FOR_STEADY), sound.size());
    long last = recent.get(recent.size() - 1);
    boolean weekly =
        Stream.of(day.minusWeeks(1), day.minusWeeks(2))
            .allMatch(
                then ->
                    isCollapse(exports.getOrDefault(then, last), last)
                        && !exports.subMap(then, false, then.plusWeeks(1), false).values().stream()
                            .allMatch(later -> isCollapse(later, last)));
    return recent.size() > 1
        && !weekly
        && last >= pipeline.quality().collapse() * sound.get(0)
        && IntStream.range(1, recent.size())
            .allMatch(i -> recent.get(i) >= STEADY * recent.get(i - 1));
  }

  private boolean isBatch(boolean scoring) {
    return scoring && pipeline.target().scoresBatches();
  }

  private boolean isCollapse(long records, long before) {
    return before - records >= FEWEST_LOST
        && records < pipeline.quality().collapseOfExport() * before;
  }

  private static String measurement(long records, long before) {
    return Words.format(
        "%s, where the last whole export had %,d", Words.counted(records, "usable record"), before);
  }
}
