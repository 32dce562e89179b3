package io.churnline.job.quality;

import io.churnline.connector.spi.CommonFault;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.RejectReason;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.LakeView;
import io.churnline.job.quality.Verdicts.Subject;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.time.DailyVolume;
import io.churnline.support.Counts;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/** The gates of one source. */
final class SourceGates {
  // Below this, a default gate would go off by chance.
  private static final long FEWEST_FOR_SHARES = 20;
  private static final double MOST_UNREADABLE = 0.5;
  private static final double MOST_REJECTS = 0.95;
  private static final Set<String> NO_FAULT =
      Set.of(
          RejectReason.DUPLICATE.text, RejectReason.FILTERED.text, RejectReason.FAILED_CHECK.text);

  private final Pipeline pipeline;
  private final QualitySpec quality;
  private final String name;
  private final SourceRole role;
  private final Verdicts verdicts;
  private final Snapshot<Stamps.RawFile> raw;
  private final Snapshot<Stamps.Cleaned> clean;
  private final Map<String, Stamps.Checked> checked;
  private final VolumeGate volume;
  private final ExportGate exports;
  private final FreshnessGate freshness;
  private final LostRecords lost;
  private final Optional<IdsGate> ids;

  // A backfill asks about each day many times.
  private final Map<String, List<GateResult>> ofSlices = new HashMap<>();
  private final List<GateResult> ofFiles = new ArrayList<>();

  /**
   * @param mustReach whether a date fails if the data does not reach it
   */
  SourceGates(LakeView view, String name, boolean mustReach) {
    Lake lake = view.lake();
    this.pipeline = view.pipeline();
    this.quality = pipeline.quality();
    this.name = name;
    this.verdicts = new Verdicts(name, quality);
    this.raw = view.raw(name);
    this.clean = view.of(lake.clean(name));
    this.checked =
        pipeline.checksOf(name).isEmpty() ? Map.of() : view.of(lake.checks(name)).stamps();
    this.role = pipeline.role(name);
    boolean log = role.has(Trait.FEED);
    NavigableMap<LocalDate, Long> rowsByDay =
        log ? CleanSnapshot.feedOf(pipeline, name, clean) : new TreeMap<>();
    DailyVolume days =
        new DailyVolume(rowsByDay, role.spec(), pipeline.activitySources().contains(name), quality);
    this.volume = new VolumeGate(pipeline, verdicts, rowsByDay, days);
    this.exports = new ExportGate(pipeline, verdicts, raw, clean);
    this.freshness =
        new FreshnessGate(
            pipeline, verdicts, clean, rowsByDay, days, DailyFiles.of(raw), mustReach);
    this.lost = new LostRecords(clean, quality, log ? days : null);
    this.ids = IdsGate.of(view, name);
    Map<String, NavigableSet<LocalDate>> daysOfFiles = new HashMap<>();
    for (String slice : clean.stamps().keySet()) {
      Optional<LocalDate> day = CleanSlices.day(slice);
      for (String id : clean.stamps().get(slice).files().keySet()) {
        day.ifPresent(daysOfFiles.computeIfAbsent(id, key -> new TreeSet<>())::add);
      }
    }
    for (String id : raw.stamps().keySet()) {
      judgeUndatedRecords(id, daysOfFiles.getOrDefault(id, new TreeSet<>()));
    }
  }

  private Optional<GateResult> freshnessOn(LocalDate date) {
    if (role instanceof SourceRole.Periods) {
      return freshness.ofBilling(date);
    }
    if (role instanceof SourceRole.CustomerTable) {
      return freshness.ofTable(date);
    }
    return role.has(Trait.FEED) ? freshness.ofFeed(date) : Optional.empty();
  }

  List<GateResult> between(LocalDate from, LocalDate to) {
    List<GateResult> results = new ArrayList<>();
    if (role instanceof SourceRole.BlockList) {
      results.addAll(BlockListGate.on(to, role.spec().id(), verdicts, raw, clean));
    } else {
      freshnessOn(to).ifPresent(results::add);
      volume.between(from, to).forEach(results::add);
      results.addAll(exports.on(to));
      ids.flatMap(gate -> gate.verdict(verdicts)).ifPresent(results::add);
      ids.ifPresent(gate -> results.addAll(gate.breaksBetween(from, to, verdicts)));
    }
    for (String slice : CleanSlices.read(clean.stamps().navigableKeySet(), from, to)) {
      results.addAll(ofSlices.computeIfAbsent(slice, this::judgeSlice));
    }

    ofFiles.stream().filter(result -> result.concerns(from, to)).forEach(results::add);
    return results;
  }

  /** Of the counts by reason, those that the pipeline did not ask for. */
  static Map<String, Long> faults(Map<String, Long> rejected) {
    Map<String, Long> faults = new TreeMap<>(rejected);
    faults.keySet().removeAll(NO_FAULT);
    return faults;
  }

  private List<GateResult> judgeSlice(String slice) {
    LocalDate date = CleanSlices.date(slice).orElse(null);
    String shown = CleanSlices.day(slice).isPresent() ? slice : "the " + slice + " rows";
    Subject subject = new Subject(shown, date, date);
    Map<String, Long> rejected = clean.stamps().get(slice).rejected();
    long records = clean.rows(slice) + Counts.total(rejected);
    double mostRejects = Math.min(MOST_REJECTS, lost.exceededBy(slice).orElse(MOST_REJECTS));
    return ListUtils.union(
        judgeShares(subject, rejected, records, mostRejects), judgeChecks(subject, slice));
  }

  // Records with no usable time are in no day, so they are weighed against their file.
  private void judgeUndatedRecords(String fileId, NavigableSet<LocalDate> days) {
    Stamps.Cleaned undated = clean.stamps().get(CleanSlices.timeless(fileId));
    if (undated == null) {
      return;
    }
    Stamps.RawFile file = raw.stamps().get(fileId);
    if (days.isEmpty() && file.namedDay() != null) {
      days.add(file.namedDay());
    }
    Subject subject =
        new Subject(
            file.name(), days.isEmpty() ? null : days.first(), days.isEmpty() ? null : days.last());
    // A database's rows without a time are kept together, and have only their whole table.
    boolean ofTable = file.layout().kind() == FileLayout.Kind.DATABASE;
    long records = ofTable ? raw.rows() : raw.rows(fileId);
    ofFiles.addAll(judgeShares(subject, undated.rejected(), records, MOST_REJECTS));
  }

  private List<GateResult> judgeShares(
      Subject subject, Map<String, Long> rejected, long records, double mostRejects) {
    if (role instanceof SourceRole.BlockList) {
      return List.of();
    }
    Map<String, Long> faulty = faults(rejected);
    long judged = records - (Counts.total(rejected) - Counts.total(faulty));
    Map<String, Long> unreadable = new TreeMap<>(faulty);
    unreadable.remove(RejectReason.NO_ID.text);
    QualitySpec.Share declared = quality.unreadable();
    String cause = declared != null ? null : CommonFault.among(unreadable, judged).orElse(null);
    Optional<GateResult> reading =
        cause == null
            ? judgeShare("unreadable", declared, MOST_UNREADABLE, subject, unreadable, judged)
            : verdicts.of("unreadable", subject, false, QualitySpec.Action.FAIL, cause);
    Optional<GateResult> rejects =
        judgeShare("rejects", quality.rejects(), mostRejects, subject, faulty, judged);
    return Stream.concat(reading.stream(), rejects.stream()).toList();
  }

  private Optional<GateResult> judgeShare(
      String gate,
      QualitySpec.Share declared,
      double usualLimit,
      Subject subject,
      Map<String, Long> byReason,
      long records) {
    if (records < (declared == null ? FEWEST_FOR_SHARES : 1)) {
      return Optional.empty();
    }
    QualitySpec.Share share =
        Objects.requireNonNullElse(declared, new QualitySpec.Share(null, null));
    double limit = Objects.requireNonNullElse(share.max(), usualLimit);
    long count = Counts.total(byReason);
    String reasons = byReason.isEmpty() ? "" : " (" + String.join(", ", byReason.keySet()) + ")";
    String measurement = shareOf(count, records, "record", reasons, limit);
    return verdicts.of(
        gate, subject, (double) count / records <= limit, share.action(), measurement);
  }

  private List<GateResult> judgeChecks(Subject subject, String slice) {
    List<GateResult> results = new ArrayList<>();
    Stamps.Cleaned cleaned = clean.stamps().get(slice);
    Stamps.Checked stamp = checked.get(slice);
    boolean measured = stamp != null && stamp.digest().equals(cleaned.digest());
    Map<String, Long> rejected = Objects.requireNonNullElse(cleaned.broken(), Map.of());
    long rows =
        clean.rows(slice) + cleaned.rejected().getOrDefault(RejectReason.FAILED_CHECK.text, 0L);
    for (Map.Entry<String, QualitySpec.Check> named : pipeline.checksOf(name).entrySet()) {
      QualitySpec.Check check = named.getValue();
      Long breaking =
          rejected.getOrDefault(
              named.getKey(), measured ? stamp.breaking().get(check.fingerprint()) : null);
      if (breaking != null && rows > 0) {
        boolean met = (double) breaking / rows <= check.tolerate();
        String breach = " " + Checks.breach(check);
        String measurement = shareOf(breaking, rows, "row", breach, check.tolerate());
        verdicts
            .of(named.getKey(), subject, met, check.action(), measurement)
            .ifPresent(results::add);
      }
    }
    return results;
  }

  private static String shareOf(long count, long of, String noun, String what, double limit) {
    String share = Words.percent((double) count / of);
    return "%s of %s%s, which is %s; the limit is %s"
        .formatted(Words.number(count), Words.counted(of, noun), what, share, Words.percent(limit));
  }
}
