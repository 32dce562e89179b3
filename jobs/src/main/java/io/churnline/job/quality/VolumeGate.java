package io.churnline.job.quality;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.time.DailyVolume;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;

/** Holds each day of a log against the days before it. */
final class VolumeGate {
  static final String NAME = "volume";

  private static final int RECENT_DAYS = 28;
  private static final int FEWEST_RECENT_DAYS = 7;
  // Below this, the default bounds would be crossed by chance.
  private static final long FEWEST_RECORDS = 100;

  private final Pipeline pipeline;
  private final Verdicts verdicts;
  private final NavigableMap<LocalDate, Long> rowsByDay;
  private final DailyVolume volume;

  // A backfill asks about each day many times.
  private final Map<LocalDate, Optional<GateResult>> judged = new HashMap<>();

  VolumeGate(
      Pipeline pipeline,
      Verdicts verdicts,
      NavigableMap<LocalDate, Long> rowsByDay,
      DailyVolume volume) {
    this.pipeline = pipeline;
    this.verdicts = verdicts;
    this.rowsByDay = rowsByDay;
    this.volume = volume;
  }

  Stream<GateResult> between(LocalDate from, LocalDate to) {
    if (rowsByDay.isEmpty() || to.isBefore(rowsByDay.firstKey())) {
      return Stream.empty();
    }
    return new Dates(ObjectUtils.max(from, rowsByDay.firstKey()), to)
        .each().stream().flatMap(day -> judged.computeIfAbsent(day, this::judge).stream());
  }

  private Optional<GateResult> judge(LocalDate date) {
    DailyVolume.Day day = volume.on(date);
    boolean holiday = day.excused() && !pipeline.quality().accept().contains(date);
    // Days after the last record are those of a feed that has stopped, which freshness judges.
    if (!day.low()
        || holiday
        || date.isAfter(rowsByDay.lastKey())
        || !pipeline.target().timing().mindsGapsInLogs()
        || !pipeline.role(verdicts.source()).has(Trait.SHAPES_LISTS)) {
      return againstBounds(date);
    }
    String measurement =
        Words.format(
            "%s; such a day usually has %,d, and under %,d is a collapse",
            seen(date), day.usual(), day.least());
    return verdicts.of(
        NAME, Verdicts.Subject.of(date), false, pipeline.quality().onCollapse(), measurement);
  }

  private Optional<GateResult> againstBounds(LocalDate day) {
    QualitySpec.Volume declared = pipeline.quality().volume();
    long rows = rowsByDay.getOrDefault(day, 0L);
    List<Long> recent =
        rowsByDay.headMap(day, false).descendingMap().values().stream()
            .limit(RECENT_DAYS)
            .sorted()
            .toList();
    if (recent.size() < (rows == 0 ? 1 : FEWEST_RECENT_DAYS)
        || (rows == 0 && pipeline.mayBeQuiet(verdicts.source()))) {
      return Optional.empty();
    }
    // The 10th and 90th percentile, so that one odd day does not move the bounds.
    long quiet = recent.get(recent.size() / 10);
    long busy = recent.get(recent.size() - 1 - recent.size() / 10);
    if (declared == null && rows > 0 && quiet < FEWEST_RECORDS) {
      return Optional.empty();
    }
    QualitySpec.Volume gate =
        Objects.requireNonNullElse(declared, new QualitySpec.Volume(null, null, null));
    long least = (long) Math.ceil(gate.min() * quiet);
    long most = (long) (gate.max() * busy);
    return verdicts.of(
        NAME,
        Verdicts.Subject.of(day),
        rows >= least && rows <= most,
        Objects.requireNonNullElse(gate.action(), QualitySpec.Action.WARN),
        Words.format(
            "%s; recent days had %,d to %,d, which allows %,d to %,d",
            seen(day), quiet, busy, least, most));
  }

  private String seen(LocalDate day) {
    return rowsByDay.containsKey(day)
        ? Words.counted(rowsByDay.get(day), "record")
        : "no records since " + rowsByDay.lowerKey(day);
  }
}
