package io.churnline.job.quality;

import io.churnline.job.BillingExports;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Coverage;
import io.churnline.pipeline.time.DailyVolume;
import io.churnline.support.Counts;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;

/**
 * Whether a source's data reaches a date. Past its end, a log shows everybody falling silent, and a
 * billing export shows nobody leaving or, if it holds terms, everybody.
 */
final class FreshnessGate {
  /** Unlike the other gates, it is about a date that is run, and not about a day of records. */
  static final String NAME = "freshness";

  // Quiet days beyond the habit: Easter adds two to a weekend.
  private static final int HOLIDAY = 3;
  private static final int LONGEST_CLOSURE = 14;
  // With fewer days or exports, no gap has had the time to become a habit.
  private static final int FEWEST_FOR_HABIT = 8;
  // A slow feed can lack fewer by chance.
  private static final int FEWEST_MISSING_RECORDS = 20;
  private static final int FEWEST_MISSING_CHANGES = 2;
  private static final int DAYS_FOR_PACE = 90;
  private static final double SHARE_OF_WHOLE_DAY = 0.75;
  // A 'through' further ahead says that a table is live, and not when it was exported.
  private static final int NEAR_DAYS = 31;

  private final Pipeline pipeline;
  private final SourceSpec source;
  private final Verdicts verdicts;
  private final Snapshot<Stamps.Cleaned> clean;
  private final NavigableMap<LocalDate, Long> rowsByDay;
  private final DailyVolume volume;
  private final boolean holdsBack;
  private final BillingExports billing;
  private final DailyFiles files;
  private final NavigableSet<LocalDate> running;

  /**
   * @param holdsBack false to only warn of a date that the data does not reach
   */
  FreshnessGate(
      Pipeline pipeline,
      Verdicts verdicts,
      Snapshot<Stamps.Cleaned> clean,
      NavigableMap<LocalDate, Long> rowsByDay,
      DailyVolume volume,
      DailyFiles files,
      boolean holdsBack) {
    this.files = files;
    this.volume = volume;
    this.holdsBack = holdsBack;
    this.pipeline = pipeline;
    this.source = pipeline.source(verdicts.source());
    this.verdicts = verdicts;
    this.clean = clean;
    this.rowsByDay = rowsByDay;
    this.billing = new BillingExports(source, clean);
    this.running =
        pipeline.activitySources().contains(verdicts.source())
            ? Coverage.withoutTrickles(rowsByDay)
            : rowsByDay.navigableKeySet();
  }

  Optional<GateResult> ofBilling(LocalDate date) {
    return billing.exportAsOf(date).flatMap(export -> ofBilling(export, date));
  }

  Optional<GateResult> ofFeed(LocalDate date) {
    return pipeline.target().timing().mindsGapsInLogs()
            && pipeline.role(verdicts.source()).has(Trait.SHAPES_LISTS)
        ? ofLog(date).or(() -> ofMissingDays(date)).or(() -> ofMissingFile(date))
        : Optional.empty();
  }

  private Optional<GateResult> ofLog(LocalDate date) {
    NavigableSet<LocalDate> days = running.headSet(date, true);
    if (days.size() < 2 || days.last().equals(date) || hasResumed(date)) {
      return Optional.empty();
    }
    LocalDate last = days.last();
    long silent = ChronoUnit.DAYS.between(last, date);
    // Where closures are normal, a longer horizon bears a longer one.
    long closure =
        pipeline.mayBeQuiet(verdicts.source())
            ? Math.min(LONGEST_CLOSURE, pipeline.window().days() / 4)
            : 0;
    long allowed =
        Math.max(usualGap(days), gapAround(date.minusYears(1), days)) + Math.max(HOLIDAY, closure);
    if (silent <= allowed || silent * pace(rowsByDay, last) < FEWEST_MISSING_RECORDS) {
      return Optional.empty();
    }
    String strays = last.equals(rowsByDay.floorKey(date)) ? "" : ", but for a few strays";
    return verdict(
        date,
        true,
        "the records reach only to %s%s, and over %s without any is no habit of this source"
            .formatted(last, strays, Words.counted(allowed, "day")));
  }

  /** A steady feed need not be silent for long: one day without its usual records shows it. */
  private Optional<GateResult> ofMissingDays(LocalDate date) {
    if (rowsByDay.isEmpty() || pipeline.quality().onCollapse() != QualitySpec.Action.FAIL) {
      return Optional.empty();
    }
    return Stream.iterate(date, day -> day.isAfter(rowsByDay.lastKey()), day -> day.minusDays(1))
        .limit(Gates.DAYS_HELD_BACK)
        .filter(day -> volume.on(day).collapsed())
        .findFirst()
        .flatMap(
            day ->
                verdict(
                    day,
                    true,
                    Words.format(
                        "the records reach only to %s, and such a day usually has %,d",
                        rowsByDay.lastKey(), volume.on(day).usual())));
  }

  /**
   * A day without its file need not look collapsed. In Tokyo, yesterday's file of UTC holds its
   * first nine hours. A feed that is too small to be judged only warns, and only on that day.
   */
  private Optional<GateResult> ofMissingFile(LocalDate date) {
    if (source.missingDays() == SourceSpec.MissingDays.NORMAL
        || pipeline.quality().onCollapse() != QualitySpec.Action.FAIL) {
      return Optional.empty();
    }
    Predicate<LocalDate> isJudged = day -> volume.on(day).least() > 0;
    return Stream.iterate(date, day -> day.minusDays(1))
        .limit(Gates.DAYS_HELD_BACK)
        .filter(day -> files.lacks(day) && !pipeline.quality().accept().contains(day))
        .filter(day -> isShort(volume.on(day)) && (isJudged.test(day) || day.equals(date)))
        .findFirst()
        .flatMap(
            day ->
                verdict(
                    day,
                    isJudged.test(day),
                    Words.format(
                        "no file of that day has come, so it has %s, and such a day usually has %,d",
                        Words.counted(volume.on(day).rows(), "record"), volume.on(day).usual())));
  }

  // A collapse has its own verdict, and a day's records may have come in the next day's file.
  private static boolean isShort(DailyVolume.Day day) {
    return !day.low() && day.rows() < day.usual() * SHARE_OF_WHOLE_DAY;
  }

  /** A closure that has ended is no dead feed. A few mistyped dates do not end one. */
  private boolean hasResumed(LocalDate date) {
    return running.tailSet(date, false).stream()
            .takeWhile(day -> !day.isAfter(pipeline.yesterday()))
            .limit(FEWEST_FOR_HABIT)
            .count()
        == FEWEST_FOR_HABIT;
  }

  Optional<GateResult> ofTable(LocalDate date) {
    NavigableSet<LocalDate> days = new TreeSet<>();
    for (String slice : clean.stamps().keySet()) {
      CleanSlices.snapshot(slice, source.score() != null)
          .filter(day -> !day.isAfter(date))
          .ifPresent(days::add);
    }
    // Two snapshots show no rhythm yet.
    return days.size() > 2 && isOverdue(days, date)
        ? verdict(
            date, true, "the newest export is of " + days.last() + ", and the next is overdue")
        : Optional.empty();
  }

  private Optional<GateResult> ofBilling(Stamps.Periods export, LocalDate date) {
    LocalDate through = source.through();
    boolean live =
        through != null
            && (through.isAfter(pipeline.yesterday()) || through.isAfter(date.plusDays(NEAR_DAYS)));
    LocalDate reach = through == null || live ? export.reach() : through;
    if (!date.isAfter(reach)) {
      return Optional.empty();
    }
    String start = "the export reaches only to " + reach + ", so ";
    String remedy =
        source.dated()
            ? ""
            : ". Refresh it, or name the day on which it was taken in sources.%s.through"
                .formatted(verdicts.source());
    if (export.lapse() != null && !date.isBefore(export.lapse())) {
      LocalDate first = ObjectUtils.max(export.lapse(), reach.plusDays(1));
      return verdicts.of(
          NAME,
          new Verdicts.Subject(first.toString(), first, date),
          false,
          QualitySpec.Action.FAIL,
          start + "later renewals are missing and their customers would seem to leave" + remedy);
    }
    boolean stale;
    if (source.dated()) {
      stale = isOverdue(billing.reach().orElseThrow().exports().headSet(date, true), date);
    } else {
      stale = (through != null && !live) || lacksChanges(export, date);
    }
    return stale || !(live || billing.isBetweenExports(date))
        ? verdict(date, stale, start + "those who left later would still be scored" + remedy)
        : Optional.empty();
  }

  /** Its reach is only inferred, and already takes in the quiet days that are its habit. */
  private static boolean lacksChanges(Stamps.Periods export, LocalDate date) {
    NavigableMap<LocalDate, Long> changes = new TreeMap<>();
    export.facts().keySet().forEach(day -> changes.put(LocalDate.ofEpochDay(day), 1L));
    long beyond = ChronoUnit.DAYS.between(export.reach(), date);
    return beyond > HOLIDAY
        && beyond * pace(changes, changes.floorKey(export.reach())) >= FEWEST_MISSING_CHANGES;
  }

  private static boolean isOverdue(NavigableSet<LocalDate> exports, LocalDate date) {
    long slack = exports.size() < FEWEST_FOR_HABIT || usualGap(exports) > 0 ? HOLIDAY : 0;
    return date.isAfter(exports.last().plusDays(usualGap(exports) + slack));
  }

  private static long usualGap(NavigableSet<LocalDate> days) {
    long usual =
        days.size() < FEWEST_FOR_HABIT
            ? Coverage.longestGap(days, days.size())
            : Coverage.usualGap(days);
    return Coverage.longestNormalGap(usual);
  }

  /** The length of the run of quiet days that this one is in. */
  private static long gapAround(LocalDate day, NavigableSet<LocalDate> days) {
    LocalDate before = days.floor(day);
    LocalDate after = days.ceiling(day);
    return before == null || after == null
        ? 0
        : Math.max(0, ChronoUnit.DAYS.between(before, after) - 1);
  }

  /** The mean for a day, up to the last one. */
  private static double pace(NavigableMap<LocalDate, Long> counts, LocalDate last) {
    LocalDate first = ObjectUtils.max(counts.firstKey(), last.minusDays(DAYS_FOR_PACE - 1));
    return (double) Counts.total(counts.subMap(first, true, last, true))
        / (ChronoUnit.DAYS.between(first, last) + 1);
  }

  private Optional<GateResult> verdict(LocalDate date, boolean fails, String measurement) {
    QualitySpec.Action action =
        fails && holdsBack ? QualitySpec.Action.FAIL : QualitySpec.Action.WARN;
    return verdicts.of(NAME, Verdicts.Subject.of(date), false, action, measurement);
  }
}
